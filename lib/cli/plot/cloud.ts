// Scatter plots of any number of rows.
import type { Point } from './placement.js';
import type { Chart } from './svg.js';

const MAX_DOTS = 50000;
const MAX_LARGE_DOTS = 2000;

/** Evenly spaced rows, no more than are worth drawing. */
export function thinned(rows: number): number[] {
  const step = Math.ceil(rows / MAX_DOTS);
  return Array.from({ length: Math.ceil(rows / step) }, (_, k) => k * step);
}

/** `rows` counts the points of all colours. */
export function drawCloud(chart: Chart, points: Point[], colour: string, rows: number): void {
  const [radius, opacity] = rows > MAX_LARGE_DOTS ? [1.5, 0.5] : [3.4, 0.8];
  if (points.length > 0) chart.dots(points, colour, radius, opacity);
}
