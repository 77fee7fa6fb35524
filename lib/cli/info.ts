import { info } from '../runtime/info.js';
import type { Report } from './report.js';

export function infoReport(): Report {
  const found = info();
  return {
    lines: [
      ['eigenworks', found.version],
      ['node', found.node],
      ['blas', `${found.blas.version} (${found.blas.bundled ? 'bundled' : 'system'})`],
      ['blas kernel', found.blas.kernel],
      ['simd', found.simd],
      ['threads', String(found.threads)],
      ['threading', found.openmp ? 'OpenMP' : 'plain threads'],
    ],
    json: { ...found },
  };
}
