// The utility process. A result crosses to the main process by structured clone, and is still valid input there.
const { eigh } = require('eigenworks');

const port = process.parentPort;
const running = new Map();

port.on('message', async ({ data: { id, matrix, cancel } }) => {
  if (cancel) return running.get(id)?.abort();
  running.set(id, new AbortController());
  try {
    const onProgress = (progress) => port.postMessage({ id, progress });
    port.postMessage({ id, result: await eigh(matrix, { signal: running.get(id).signal, onProgress }) });
  } catch ({ code, message }) {
    port.postMessage({ id, error: { code, message } });
  } finally {
    running.delete(id);
  }
});
