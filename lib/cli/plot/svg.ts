// Just enough SVG for a few charts. All text passes through `escapeText`, so that nothing from a file becomes markup.
import { ticks } from 'd3-array';
import { formatNumber } from '../../matrix/format.js';

const [WIDTH, HEIGHT] = [640, 460];
const MARGIN = { left: 76, right: 24, top: 44, bottom: 54 };
const LEGEND_WIDTH = 150;

/** Okabe and Ito's colours, which the colour-blind can tell apart. */
export const COLOURS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#000000', '#b5a800'];

function escapeText(text: string, most: number): string {
  const characters = [...text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')];
  const shown = characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : characters.join('');
  return shown.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export type Interval = [low: number, high: number];

/** The extent of the finite values, with a margin. */
export function extentOf(values: Iterable<number>, margin = 0.05): Interval {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of values) if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  if (low > high) return [0, 1];
  const room = margin * high - margin * low || Math.abs(low) / 10 || 1;
  return [low - room, high + room];
}

export interface Axis {
  label: string;
  range: Interval;
  /** Ticks at integers only; with `'powers'` they stand for powers of ten. */
  steps?: 'integers' | 'powers';
}

/** One chart. Marks are added in the units of its axes. */
export class Chart {
  readonly #marks: string[] = [];
  readonly #legend: [colour: string, text: string][] = [];

  constructor(
    private readonly title: string,
    private readonly across: Axis,
    private readonly up: Axis,
  ) {}

  get width(): number {
    return WIDTH + (this.#legend.length > 0 ? LEGEND_WIDTH : 0);
  }

  dots(points: Iterable<[number, number]>, colour: string, radius: number, opacity = 1): void {
    // Dots on the same spot are drawn once, which bounds the size of the file.
    const places = new Set<string>();
    for (const [x, y] of points) if (Number.isFinite(x + y)) places.add(`cx="${this.#x(x)}" cy="${this.#y(y)}"`);
    this.#marks.push(
      `<g fill="${colour}" fill-opacity="${opacity}">${Array.from(places, (place) => `<circle ${place} r="${radius}"/>`).join('')}</g>`,
    );
  }

  line(points: [number, number][], colour: string): void {
    const path = points.filter(([x, y]) => Number.isFinite(x + y)).map(([x, y]) => `${this.#x(x)},${this.#y(y)}`);
    this.#marks.push(`<polyline points="${path.join(' ')}" fill="none" stroke="${colour}" stroke-width="1.5"/>`);
  }

  key(colour: string, text: string): void {
    this.#legend.push([colour, text]);
  }

  render(left: number): string {
    const [right, bottom] = [WIDTH - MARGIN.right, HEIGHT - MARGIN.bottom];
    const [middle, centre] = [(MARGIN.left + right) / 2, (MARGIN.top + bottom) / 2];
    const grid = (x1: number, y1: number, x2: number, y2: number): string =>
      `<path d="M${x1} ${y1}L${x2} ${y2}" stroke="#e4e4e4"/>`;
    const text = (x: number, y: number, words: string, style: string, most = 70): string =>
      `<text x="${x}" y="${y}" ${style}>${escapeText(words, most)}</text>`;
    const [framed, height] = [right - MARGIN.left, bottom - MARGIN.top];
    return [
      `<g transform="translate(${left})">`,
      ...this.#ticks(this.across).map(
        ([x, label]) =>
          grid(this.#x(x), MARGIN.top, this.#x(x), bottom) +
          text(this.#x(x), bottom + 18, label, 'text-anchor="middle"'),
      ),
      ...this.#ticks(this.up).map(
        ([y, label]) =>
          grid(MARGIN.left, this.#y(y), right, this.#y(y)) +
          text(MARGIN.left - 8, this.#y(y) + 4, label, 'text-anchor="end"'),
      ),
      `<svg x="${MARGIN.left}" y="${MARGIN.top}" width="${framed}" height="${height}" viewBox="${MARGIN.left} ${MARGIN.top} ${framed} ${height}">`,
      ...this.#marks,
      '</svg>',
      `<rect x="${MARGIN.left}" y="${MARGIN.top}" width="${framed}" height="${height}" fill="none" stroke="#888"/>`,
      text(MARGIN.left, 28, this.title, 'font-size="15" font-weight="bold"', 60),
      text(middle, HEIGHT - 14, this.across.label, 'text-anchor="middle" font-size="13"'),
      text(-centre, 18, this.up.label, 'text-anchor="middle" font-size="13" transform="rotate(-90)"'),
      ...this.#legend.map(([colour, words], k) => {
        const y = MARGIN.top + 10 + 20 * k;
        return `<circle cx="${right + 20}" cy="${y}" r="5" fill="${colour}"/>${text(right + 32, y + 4, words, '', 18)}`;
      }),
      '</g>',
    ].join('\n');
  }

  #ticks({ range: [low, high], steps }: Axis): [number, string][] {
    const places = ticks(low, high, 6).filter((value) => !steps || Number.isInteger(value));
    const digits = Math.min(15, Math.max(4, 2 + Math.ceil(Math.log10(Math.max(-low, high) / (high - low)))));
    return places.map((value) => [value, formatNumber(steps === 'powers' ? Number(`1e${value}`) : value, digits || 4)]);
  }

  #place(value: number, { range: [low, high] }: Axis, from: number, to: number): number {
    return Math.round(10 * (from + ((value / 2 - low / 2) / (high / 2 - low / 2)) * (to - from))) / 10;
  }

  #x(value: number): number {
    return this.#place(value, this.across, MARGIN.left, WIDTH - MARGIN.right);
  }

  #y(value: number): number {
    return this.#place(value, this.up, HEIGHT - MARGIN.bottom, MARGIN.top);
  }
}

/** The charts side by side. */
export function toSvg(charts: Chart[]): string {
  const lefts = charts.map((_, k) => charts.slice(0, k).reduce((sum, { width }) => sum + width, 0));
  const width = charts.reduce((sum, chart) => sum + chart.width, 0);
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${HEIGHT}" viewBox="0 0 ${width} ${HEIGHT}" font-family="sans-serif" font-size="12">
<rect width="100%" height="100%" fill="#fff"/>
${charts.map((chart, k) => chart.render(lefts[k])).join('\n')}
</svg>
`;
}
