// `npm run build:cluster` and `npm run build:cuda`: builds an optional back end into backends/.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buildBackend, buildNative } from './native.mjs';
import { hasMpi, main, missing, SetupError } from './tools.mjs';
import { fetchWheels } from './wheels.mjs';

function locateToolkit() {
  const given = process.env.CUDA_HOME;
  if (given && !existsSync(join(given, 'bin/nvcc')))
    throw new SetupError(`CUDA_HOME is ${given}, which has no bin/nvcc.`);
  if (!given && process.arch !== 'x64')
    throw new SetupError('Install a CUDA toolkit, and set CUDA_HOME to its folder.');
  return given || join(fetchWheels('cuda'), 'nvidia/cu13');
}

main(() => {
  if (process.platform !== 'linux') throw new SetupError('The optional back ends need Linux.');
  if (process.argv[2] === 'cuda') {
    const toolkit = locateToolkit();
    // The addon loads this library, so both must come from one compiler.
    buildNative();
    return buildBackend('cuda', 'EIGENWORKS_CUDA_DIR', toolkit);
  }
  if (!hasMpi())
    throw missing('MPI and ScaLAPACK', {
      apt: 'openmpi-bin libopenmpi-dev libscalapack-openmpi-dev libopenblas-pthread-dev pkg-config',
      dnf: 'scalapack-openmpi-devel openblas-devel, then: module load mpi/openmpi',
    });
  buildBackend('cluster', 'EIGENWORKS_CLUSTER', 'ON');
});
