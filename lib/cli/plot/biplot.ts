import type { SetAside } from '../../io/parser.js';
import { range } from '../../io/select.js';
import { countsUp, lacksValue, readCell } from '../../io/table/cells.js';
import type { Matrix } from '../../matrix/matrix.js';
import { sortLevels } from '../levels.js';
import { drawCloud, thinned } from './cloud.js';
import { COLOURS, GREY, rampAt } from './colours.js';
import type { Point } from './placement.js';
import { type Axis, Chart, extentOf } from './svg.js';

const MAX_NAMED_POINTS = 60;
const MAX_ARROWS = 12;
/** A numeric label with no more values than these gets a key for each in place of a scale. */
const MAX_NUMERIC_KEYS = 6;
const SHADES = 64;
const ARROW_COLOUR = '#a11d21';
/** The longest arrow reaches this share of the way to the furthest score. */
const ARROW_REACH = 0.85;

export interface BiplotData {
  scores: Matrix;
  components: Matrix;
  variances: Float64Array;
  explainedRatio: Float64Array;
  /** Of the features. */
  names: string[];
  rowNames: string[] | undefined;
  label: SetAside | undefined;
}

/** Draws the legend, and returns the colour of each cell. Undefined for text that groups nothing. */
function paletteFor(chart: Chart, { name, values = [] }: SetAside): ((cell: string) => string) | undefined {
  const counts = new Map<string, number>();
  for (const cell of values) counts.set(cell, (counts.get(cell) ?? 0) + 1);
  const cells = [...counts.keys()];
  const numberIn = (cell: string): number => readCell(cell, '.') ?? readCell(cell, ',') ?? Number.NaN;
  const numeric = cells.filter((cell) => Number.isFinite(numberIn(cell)));
  const isNumeric =
    numeric.length > 1 && numeric.length === cells.filter((cell) => !lacksValue(cell) && !/^nan$/i.test(cell)).length;
  if (!isNumeric && cells.length === values.length) return undefined;
  chart.legendTitle(name);
  if (isNumeric && numeric.length > MAX_NUMERIC_KEYS) {
    const [low, high] = extentOf(numeric.map(numberIn), 0);
    chart.colourScale([low, high]);
    if (numeric.length < cells.length) chart.key(GREY, '(missing)');
    const shade = (value: number): string =>
      rampAt(Math.round((SHADES * (value / 2 - low / 2)) / (high / 2 - low / 2)) / SHADES);
    return (cell) => (Number.isFinite(numberIn(cell)) ? shade(numberIn(cell)) : GREY);
  }
  const present = isNumeric ? numeric : cells.filter((cell) => cell !== '');
  const commonest = present.toSorted((p, q) => (counts.get(q) ?? 0) - (counts.get(p) ?? 0)).slice(0, COLOURS.length);
  const levels = isNumeric ? numeric.toSorted((p, q) => numberIn(p) - numberIn(q)) : sortLevels(commonest);
  const colours = new Map(levels.map((level, k) => [level, isNumeric ? rampAt(k / (levels.length - 1)) : COLOURS[k]]));
  for (const [level, colour] of colours) chart.key(colour, level);
  if (levels.length < cells.length)
    chart.key(GREY, levels.length < present.length ? `${cells.length - levels.length} more` : '(missing)');
  return (cell) => colours.get(cell) ?? GREY;
}

/** An arrow is a feature's covariance with the two components, so that its angle to another shows their correlation. */
function arrowsOf({ components, variances, names }: BiplotData, reach: Point): [Point, string][] {
  const [across, up] = [0, 1].map((j) =>
    components.col(j).map((loading) => loading * Math.sqrt(variances[j] / variances[0])),
  );
  const size = (i: number): number => Math.max(Math.abs(across[i]) / reach[0], Math.abs(up[i]) / reach[1]);
  const longest = range(0, names.length)
    .sort((p, q) => size(q) - size(p))
    .slice(0, MAX_ARROWS);
  const factor = ARROW_REACH / size(longest[0]);
  return Number.isFinite(factor) ? longest.map((i) => [[factor * across[i], factor * up[i]], names[i]]) : [];
}

/** The scores on the first two components, with the features as arrows. A single component is drawn against the row. */
export function biplot(title: string, data: BiplotData): Chart {
  const { scores, explainedRatio, rowNames, label, names } = data;
  const x = scores.col(0);
  const y = scores.cols > 1 ? scores.col(1) : x.map((_, i) => i + 1);
  const reach = [x, y].map((values) => Math.max(...extentOf(values, 0).map(Math.abs))) as Point;
  const arrows = scores.cols > 1 ? arrowsOf(data, reach) : [];
  const axis = (j: number, values: Float64Array): Axis => ({
    label: j < scores.cols ? `PC${j + 1} (${(100 * explainedRatio[j]).toFixed(1)}%)` : 'row',
    range: extentOf([...extentOf(values, 0), ...arrows.map(([tip]) => 1.15 * tip[j])], 0.08),
  });
  const chart = new Chart(title, axis(0, x), axis(1, y));
  const colourOf = label && paletteFor(chart, label);
  const groups = new Map<string, Point[]>([[GREY, []]]);
  for (const i of thinned(scores.rows)) {
    const colour = colourOf?.(label?.values?.[i] ?? '') ?? COLOURS[0];
    if (!groups.has(colour)) groups.set(colour, []);
    groups.get(colour)?.push([x[i], y[i]]);
  }
  for (const [colour, points] of groups) drawCloud(chart, points, colour, scores.rows);
  chart.arrows(arrows, ARROW_COLOUR);
  if (arrows.length > 0 && arrows.length < names.length) {
    chart.legendTitle('columns');
    chart.key(ARROW_COLOUR, `${arrows.length} of ${names.length}`, 'line');
  }
  const pointNames = label && !colourOf ? label.values : rowNames;
  if (pointNames && pointNames.length <= MAX_NAMED_POINTS && !countsUp(pointNames))
    for (const [i, name] of pointNames.entries()) chart.name([x[i], y[i]], name);
  return chart;
}
