import { readMatrix } from '../io/read-matrix.js';
import { type PcaOptions, pca } from '../low-rank/pca.js';
import { formatNumber } from '../matrix/format.js';
import type { Matrix } from '../matrix/matrix.js';
import { heading, type Report, timed } from './report.js';

const SHOWN = 10;

export async function pcaReport(file: string, options: PcaOptions): Promise<Report> {
  const x = await readMatrix(file, { sparse: 'auto' });
  const [{ variances, explainedRatio, mean, scale, method }, seconds] = await timed(() => pca(x as Matrix, options));
  const percent = (share: number): string => `${(100 * share).toFixed(2)}%`.padStart(7);
  let together = 0;
  const lines = Array.from(variances.subarray(0, SHOWN), (variance, j): [string, string] => {
    together += explainedRatio[j];
    return [`PC${j + 1}`, `${formatNumber(variance, 8).padEnd(14)}${percent(explainedRatio[j])}  ${percent(together)}`];
  });
  if (variances.length > SHOWN) lines.push(['', `… and ${variances.length - SHOWN} more`]);
  return {
    lines: [...heading(file, x, method, seconds), ['', 'variance        share   so far'], ...lines],
    json: { rows: x.rows, cols: x.cols, method, seconds, variances, explainedRatio, mean, scale },
  };
}
