// A mixed load on the example service, over loopback.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { createService } from '../../examples/server.mjs';
import { assertClose } from './accuracy.mjs';
import { sequence, uniform } from './generate.mjs';

/** tridiag(−1, 2, −1), whose eigenvalues are known. */
function laplacian(n) {
  const entries = Array.from({ length: n }, (_, i) => `${i + 1} ${i + 1} 2\n${i > 0 ? `${i + 1} ${i} -1\n` : ''}`);
  return `%%MatrixMarket matrix coordinate real symmetric\n${n} ${n} ${2 * n - 1}\n${entries.join('')}`;
}

export async function startService(settings) {
  const server = createService(settings).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const agent = new Agent({ keepAlive: true });
  const post = async (path, body, signal) => {
    const [response] = await once(
      request({ host: '127.0.0.1', port: server.address().port, method: 'POST', path, agent, signal })
        .on('error', () => {})
        .end(body),
      'response',
    );
    return { status: response.statusCode, ...JSON.parse(Buffer.concat(await response.toArray())) };
  };
  const close = () => {
    agent.destroy();
    server.close().closeAllConnections();
  };
  return { post, close, laplacian };
}

/** Eight clients send `count` requests: small and large, bad, and abandoned. Every answer is checked. */
export async function applyLoad({ post }, count, seed = 1) {
  const next = uniform(seed);
  let left = count;
  const client = async () => {
    while (left-- > 0) {
      const kind = next();
      const n = 1 + Math.floor(kind < 0.04 ? 300 * next() : 30 * next());
      if (kind > 0.97) {
        const outcome = await post('/svdvals', laplacian(500), AbortSignal.timeout(Math.ceil(8 * next()))).catch(
          ({ name }) => ({ status: name }),
        );
        assert.ok([200, 'AbortError'].includes(outcome.status), outcome.status);
      } else if (kind > 0.9) {
        assert.equal((await post('/eigvalsh', ['1,2\n3,4', '1,x\n2,3', '[[1,2]]', 'nan'][n % 4])).status, 400);
      } else {
        const { values } = await post(n % 2 ? '/eigvalsh' : '/svdvals', laplacian(n));
        assertClose(
          values.sort((a, b) => a - b),
          sequence(n, (k) => 2 - 2 * Math.cos(((k + 1) * Math.PI) / (n + 1))),
          1e-12,
        );
      }
    }
  };
  await Promise.all(Array.from({ length: 8 }, client));
}
