// The utility process, and the only part of the app that loads eigenworks.
const { basename } = require('node:path');
const { readMatrix, svdvals } = require('eigenworks');

const port = process.parentPort;
let latest;

async function compute(path) {
  const job = new AbortController();
  latest = job;
  // A job that a newer one has replaced says no more.
  const tell = (news) => job === latest && port.postMessage(news);
  const options = { signal: job.signal, onProgress: (progress) => tell({ type: 'progress', ...progress }) };
  tell({ type: 'started', name: basename(path) });
  try {
    const a = await readMatrix(path, options);
    tell({ type: 'done', rows: a.rows, cols: a.cols, values: await svdvals(a, options) });
  } catch (error) {
    tell(job.signal.aborted ? { type: 'cancelled' } : { type: 'failed', message: error.message });
  }
}

port.on('message', ({ data }) => {
  latest?.abort();
  if (data.type === 'compute') compute(data.path);
});
