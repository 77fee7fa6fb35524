import { contours } from 'd3-contour';
import { range } from '../../io/select.js';
import type { PseudospectrumGrid } from '../../low-rank/pseudospectrum.js';
import { formatNumber } from '../../matrix/format.js';
import type { ComplexVector } from '../../matrix/matrix.js';
import { drawCloud, thinned } from './cloud.js';
import { COLOURS, RAMP } from './colours.js';
import type { Point } from './placement.js';
import { type Axis, Chart, extentOf, type Interval, withEqualUnits } from './svg.js';

export { biplot } from './biplot.js';

const NAMED_RESIDUALS = 3;

/** Values against their number, on a logarithmic axis if they are positive and span decades. */
export function scree(title: string, label: string, values: Float64Array, across = 'number'): Chart {
  const [low, high] = extentOf(values, 0);
  const logarithmic = values.every((value) => value > 0) && values.some((value) => high > 300 * value) && low < high;
  const heights = logarithmic ? values.map(Math.log10) : values;
  const up: Axis = logarithmic
    ? { label, range: extentOf(heights), steps: 'powers' }
    : { label, range: extentOf([0, ...heights]) };
  const chart = new Chart(title, { label: across, range: extentOf([1, values.length]), steps: 'integers' }, up);
  const points = Array.from(heights, (height, k): [number, number] => [k + 1, height]);
  chart.line(points, COLOURS[0]);
  if (points.length <= 120) chart.dots(points, COLOURS[0], 3.5);
  return chart;
}

export interface Residuals {
  response: string;
  y: Float64Array;
  fitted: Float64Array;
  residuals: Float64Array;
  /** Of the rows. */
  names: string[];
}

/** The residuals, and the response, against the fit. The rows that it misses most are named. */
export function residualCharts(title: string, { response, y, fitted, residuals, names }: Residuals): Chart[] {
  const worst = range(0, y.length)
    .sort((p, q) => Math.abs(residuals[q]) - Math.abs(residuals[p]))
    .slice(0, NAMED_RESIDUALS);
  const across = { label: `fitted ${response}`, range: extentOf(fitted) };
  const draw = (heading: string, label: string, values: Float64Array, ideal: (fit: number) => number): Chart => {
    const chart = new Chart(heading, across, {
      label,
      range: extentOf([...extentOf(values, 0), ...extentOf(fitted, 0).map(ideal)]),
    });
    const pointOf = (i: number): Point => [fitted[i], values[i]];
    chart.line(
      across.range.map((fit) => [fit, ideal(fit)]),
      '#666',
      true,
    );
    drawCloud(chart, [...thinned(y.length), ...worst].map(pointOf), COLOURS[0], y.length);
    for (const i of worst) chart.name(pointOf(i), names[i]);
    return chart;
  };
  return [
    draw(title, 'residual', residuals, () => 0),
    draw('Observed and fitted', `observed ${response}`, y, (fit) => fit),
  ];
}

/** The part of the plane that a chart of these values shows, for the grid of their pseudospectrum. */
export function planeWindow(values: ComplexVector): { re: Interval; im: Interval } {
  const spans = [values.re, values.im].map((part) => extentOf(part, 0.15));
  const isFlat = [values.re, values.im].map((part) => part.every((value) => value === part[0]));
  // A line of values takes its width from the other axis.
  const [across, up] = spans.map(
    (span, k): Interval => (isFlat[k] && !isFlat[1 - k] ? [(span[0] + span[1]) / 2, (span[0] + span[1]) / 2] : span),
  );
  const [re, im] = withEqualUnits(across, up);
  return { re, im };
}

/** Eigenvalues, and the curves on which σ_min(A − zI) is a power of ten. */
export function planeChart(title: string, values: ComplexVector, { re, im, sigma }: PseudospectrumGrid<string>): Chart {
  const span = (points: Float64Array): Interval => [points[0], points[points.length - 1]];
  const [across, up] = withEqualUnits(span(re), span(im));
  const chart = new Chart(title, { label: 'real part', range: across }, { label: 'imaginary part', range: up });
  const levels = sigma.toArray().flatMap((row) => row.map((value) => Math.log10(Math.max(value, Number.MIN_VALUE))));
  // A curve is worth drawing if it holds at least a hundredth of the grid, and not most of it.
  const sorted = levels.toSorted((a, b) => a - b);
  const [least, most] = [0.01, 0.75].map((share) => sorted[Math.floor(share * sorted.length)]);
  const bottom = Math.max(least, most - 14);
  const step = most - bottom < 2.5 ? 0.5 : Math.ceil((most - bottom) / RAMP.length);
  const drawn = RAMP.map((_, k) => (Math.ceil(bottom / step) + k) * step).filter((level) => level <= most);
  const along = (points: Float64Array, cell: number): number => points[0] + (cell - 0.5) * (points[1] - points[0]);
  if (drawn.length > 0) chart.legendTitle('pseudospectrum');
  for (const [k, level] of drawn.entries()) {
    for (const ring of contours().size([re.length, im.length]).contour(levels, level).coordinates.flat())
      chart.line(
        ring.map(([i, j]) => [along(re, i), along(im, j)]),
        RAMP[k],
      );
    chart.key(RAMP[k], `ε = ${formatNumber(10 ** level, 2)}`, 'line');
  }
  chart.dots(
    Array.from(values.re, (x, k) => [x, values.im[k]]),
    '#d55e00',
    values.re.length > 300 ? 1.5 : 2.8,
  );
  chart.legendTitle('spectrum');
  chart.key('#d55e00', 'eigenvalues');
  return chart;
}
