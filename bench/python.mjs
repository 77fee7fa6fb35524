// Peers that run in Python, each in a process of its own, from a virtual environment under build/.
import { spawn } from 'node:child_process';
import { copyFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { info } from 'eigenworks';
import { requirePython, root, run } from '../scripts/build/tools.mjs';

const environment = join(root, 'build/bench-venv');
const interpreter = join(environment, 'bin/python');

function installPeers() {
  const [wanted, installed] = [join(root, 'bench/peers/requirements.txt'), join(environment, 'installed.txt')];
  if (existsSync(installed) && readFileSync(installed).equals(readFileSync(wanted))) return;
  console.error('Installing the peers…');
  run(requirePython(), ['-m', 'venv', environment]);
  run(interpreter, ['-m', 'pip', 'install', '--quiet', '-r', wanted]);
  copyFileSync(wanted, installed);
}

function readArray({ path, ...shape }) {
  const Numbers = shape.dtype === 'float32' ? Float32Array : Float64Array;
  const data = new Numbers(new Uint8Array(readFileSync(path)).buffer);
  return 'rows' in shape || shape.dtype === 'complex128' ? { data, ...shape } : data;
}

export class PythonPeer {
  #folder = mkdtempSync(join(tmpdir(), 'eigenworks-bench-'));
  #written = new WeakMap();
  #process;
  #replies;

  constructor(module, threads) {
    installPeers();
    const env = { ...process.env, OPENBLAS_NUM_THREADS: threads, MKL_NUM_THREADS: threads, OMP_NUM_THREADS: threads };
    // CVXOPT's OpenBLAS is too old to know recent processors, and would fall back on its slowest kernels.
    if (module === 'sparse_peer') env.OPENBLAS_CORETYPE = info().blas.kernel;
    const args = [join(root, 'bench/peers/serve.py'), module, this.#folder];
    this.#process = spawn(interpreter, args, { env, stdio: ['pipe', 'pipe', 'inherit'] });
    this.#replies = createInterface({ input: this.#process.stdout })[Symbol.asyncIterator]();
    this.description = this.#reply();
  }

  async #reply() {
    const { value, done } = await this.#replies.next();
    if (done) throw new Error('A Python peer has stopped.');
    return JSON.parse(value);
  }

  #write(input, k) {
    const path = join(this.#folder, `in${k}`);
    if (input instanceof Float64Array) {
      writeFileSync(path, input);
      return { path, dtype: 'float64' };
    }
    const nested = Array.isArray(input);
    const matrix = nested
      ? {
          data: Float64Array.from(input.flat()),
          rows: input.length,
          cols: input[0].length,
          order: 'row',
          dtype: 'float64',
        }
      : input;
    writeFileSync(path, matrix.data);
    return { path, nested, rows: matrix.rows, cols: matrix.cols, order: matrix.order, dtype: matrix.dtype };
  }

  /** Times the call inside Python, so that passing the data costs the peer nothing. */
  async call(name, inputs, options, { repeats, keep }) {
    if (!this.#written.has(inputs))
      this.#written.set(
        inputs,
        inputs.map((input, k) => this.#write(input, k)),
      );
    const request = { function: name, inputs: this.#written.get(inputs), options, repeats, keep };
    this.#process.stdin.write(`${JSON.stringify(request)}\n`);
    const { seconds, outputs, error } = await this.#reply();
    if (error) throw new Error(error);
    return { seconds, outputs: outputs.map(readArray) };
  }

  close() {
    this.#process.stdin.end();
    rmSync(this.#folder, { recursive: true });
  }
}
