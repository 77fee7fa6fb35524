import { addon, requireFromHere } from './addon.js';

/** The result of {@link info}. */
export interface Info {
  /** The version of eigenworks. */
  version: string;
  /** The version of Node.js. */
  node: string;
  /** The BLAS library in use. */
  blas: {
    /** OpenBLAS's version and build options. */
    version: string;
    /** The processor family whose kernels OpenBLAS chose. */
    kernel: string;
    /** False for a build on the system's OpenBLAS. */
    bundled: boolean;
  };
  /** The instruction set of our own kernels: `baseline`, `avx2`, `avx512` or `neon`. */
  simd: string;
  /** The thread budget, which all jobs of the process share. */
  threads: number;
  /** Whether the threads come from OpenMP. If not, they are the library's own. */
  openmp?: boolean;
}

/** Reports what this process runs on: versions, the BLAS kernel, the SIMD level and the thread budget. */
export function info(): Info {
  const { blasConfiguration, blasKernel, blasBundled, simd, threads, openmp } = addon().build;
  const { version } = requireFromHere('../../package.json') as { version: string };
  const blas = { version: blasConfiguration, kernel: blasKernel, bundled: blasBundled };
  return { version, node: process.versions.node, blas, simd, threads, openmp };
}
