// The measures of accuracy that reports print, all in the 1-norm.
import type { AnyMatrix } from '../matrix/matrix.js';
import { adjoint, largestOf, parts, placeOf, widen } from '../matrix/storage.js';
import { matmul } from '../solve/matmul.js';

/** The largest column sum of |entry(offset of (i, j) in `a`, i, j)|, for an `entry` that gives each part in turn. */
function norm1(a: AnyMatrix, part: (k: number, i: number, j: number, imaginary: boolean) => number): number {
  const step = parts(a.dtype);
  let largest = 0;
  for (let j = 0; j < a.cols; j++) {
    let sum = 0;
    for (let i = 0; i < a.rows; i++) {
      const k = placeOf(a, i, j);
      sum += step === 1 ? Math.abs(part(k, i, j, false)) : Math.hypot(part(k, i, j, false), part(k + 1, i, j, true));
    }
    largest = Math.max(largest, sum);
  }
  return largest;
}

/** ‖QᴴQ − I‖, or ‖QᴴMQ − I‖ if M·Q is given. */
export async function orthogonality(q: AnyMatrix, weighted = q): Promise<number> {
  const gram = await matmul(adjoint({ ...q, owned: false }), weighted);
  return norm1(gram, (k, i, j, imaginary) => gram.data[k] - (i === j && !imaginary ? 1 : 0));
}

/** ‖A·V − U·diag(w)‖ / ‖A‖, for a U of the product's type that is stored by columns. `im` makes w complex. */
export async function residual(
  a: AnyMatrix,
  v: AnyMatrix,
  u: AnyMatrix,
  w: Float64Array,
  im?: Float64Array,
): Promise<number> {
  // Sums of entries near 1e308 would overflow.
  const unit = largestOf(a.data);
  if (unit === 0) return 0;
  const product = await matmul(a, v);
  const gap = (k: number, _: number, j: number, imaginary: boolean): number => {
    const turned = im ? im[j] * (imaginary ? u.data[k - 1] : -u.data[k + 1]) : 0;
    return (product.data[k] - u.data[k] * w[j] - turned) / unit;
  };
  return norm1(product, gap) / norm1(a, (k) => a.data[k] / unit);
}

/** ‖A − U·D·Xᴴ‖ / ‖A‖. */
export async function reconstruction(a: AnyMatrix, u: AnyMatrix, d: AnyMatrix, x: AnyMatrix): Promise<number> {
  const unit = largestOf(a.data);
  if (unit === 0) return 0;
  const product = await matmul(u, await matmul(d, adjoint({ ...x, owned: false })));
  const wide = widen({ ...a, owned: false }, product.dtype);
  const gap = (k: number, i: number, j: number, imaginary: boolean): number =>
    (product.data[k] - wide.data[placeOf(wide, i, j) + Number(imaginary)]) / unit;
  return norm1(product, gap) / norm1(a, (k) => a.data[k] / unit);
}
