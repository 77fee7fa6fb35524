// A contender is { label, run(inputs, settings) → { seconds, outputs } }, where outputs are in the order of NumPy's results.
import { PythonPeer } from './python.mjs';

const peers = new Map();

/** A function of this process. `target` is how many times faster than it we mean to be. */
export function local(label, compute, target) {
  const run = async (inputs, { repeats, threads }) => {
    let outputs;
    const start = performance.now();
    for (let k = 0; k < repeats; k++) outputs = compute(inputs, threads);
    outputs = await outputs;
    return { seconds: (performance.now() - start) / 1000 / repeats, outputs };
  };
  return { label, run, target };
}

function python(module) {
  return (label, name, options = {}, target = undefined) => ({
    label,
    target,
    async run(inputs, settings) {
      if (!peers.has(module)) {
        peers.set(module, new PythonPeer(module, settings.threads));
        console.log(`  (${await peers.get(module).description})`);
      }
      return peers.get(module).call(name, inputs, options, settings);
    },
  });
}

export const scipy = python('scipy_peer');
export const floorPeer = python('floor_peer');
export const sklearn = python('sklearn_peer');
export const sparsePeer = python('sparse_peer');
export const filesPeer = python('files_peer');
const onMkl = python('mkl_peer');
/** Intel ships MKL for x64 Linux and Windows only. */
export const HAS_MKL = process.platform === 'linux' && process.arch === 'x64';
export const mkl = (...args) => (HAS_MKL ? [onMkl(...args)] : []);

export function closePeers() {
  for (const peer of peers.values()) peer.close();
}
