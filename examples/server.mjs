// An HTTP service: POST a matrix, in any format that readMatrix knows, to /eigvalsh, /svdvals or /pca.
//
//   node examples/server.mjs 8080
//   curl --data-binary @samples/membrane.mtx localhost:8080/eigvalsh
import { createServer } from 'node:http';
import { pathToFileURL } from 'node:url';
import { eigvalsh, LinAlgError, pca, readMatrix, svdvals } from 'eigenworks';

const ROUTES = new Map([
  ['/eigvalsh', eigvalsh],
  ['/svdvals', svdvals],
  ['/pca', async (a, options) => (await pca(a, options)).variances],
]);

const refusal = (status, message) => Object.assign(new Error(message), { status });

async function* limited(request, maxBytes) {
  let bytes = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    bytes += chunk.length;
    if (bytes > maxBytes) throw refusal(413, `The body has more than ${maxBytes} bytes.`);
    yield chunk;
  }
}

function statusOf(error) {
  if (error.status) return error.status;
  if (error.name === 'TimeoutError') return 504;
  if (error.code === 'ERR_TOO_LARGE') return error.queuedBytes === undefined ? 413 : 503;
  return error instanceof LinAlgError || error.code === 'ERR_INVALID_ARGUMENT' ? 400 : 500;
}

export function createService({ deadlineMs = 5000, maxBytes = 2 ** 26, maxEntries = 2 ** 22 } = {}) {
  return createServer(async (request, response) => {
    // One signal ends the reading and the computing: at the deadline, or when the client has gone.
    const controller = new AbortController();
    const timer = setTimeout(
      () => controller.abort(new DOMException('The deadline has passed.', 'TimeoutError')),
      deadlineMs,
    );
    response.on('close', () => controller.abort());
    const { signal } = controller;
    const reply = (status, body) =>
      response
        .writeHead(status, { 'content-type': 'application/json', ...(!request.complete && { connection: 'close' }) })
        .end(JSON.stringify(body));
    try {
      const compute = request.method === 'POST' && ROUTES.get(request.url);
      if (!compute) throw refusal(404, `POST to one of ${[...ROUTES.keys()].join(', ')}.`);
      // A few bytes can describe a huge matrix, so the bytes are not the only limit.
      const a = await readMatrix(limited(request, maxBytes), { signal, maxEntries });
      reply(200, { values: Array.from(await compute(a, { signal, overwrite: true })) });
    } catch (error) {
      reply(statusOf(error), { code: error.code, message: error.message });
    } finally {
      clearTimeout(timer);
    }
  });
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href)
  createService().listen(Number(process.argv[2] ?? 8080), '127.0.0.1');
