// Scores of unit variance.

interface Axes {
  method: string;
  mean: Float64Array;
  scale: Float64Array;
  deviations: Float64Array;
  /** One after another. */
  components: Float64Array;
}

/** The factor for each component's scores. It is zero where it would only magnify rounding errors. */
export function whitening({ method, mean, scale, deviations, components }: Axes): Float64Array {
  const features = mean.length;
  const rounding = 16 * Number.EPSILON * Math.sqrt(features);
  // A covariance matrix holds the squares, and so only half of their digits.
  const ofSpread = deviations[0] * (method === 'covariance' ? Math.sqrt(rounding) : rounding);
  return deviations.map((deviation, j) => {
    let offset = 0;
    for (let i = 0; i < features; i++) offset += Math.abs((components[i + j * features] * mean[i]) / scale[i]);
    return deviation > Math.max(ofSpread + Number.EPSILON * offset, 2 ** -1022) ? 1 / deviation : 0;
  });
}

/** For a matrix that is stored by columns. */
export function scaleColumn(
  { data, rows }: { data: Float64Array | Float32Array; rows: number },
  j: number,
  factor: number,
): void {
  for (let k = j * rows; k < (j + 1) * rows; k++) data[k] = factor === 0 ? 0 : data[k] * factor;
}
