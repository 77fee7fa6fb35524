// Just enough SVG for a few charts. All text passes through `text`, so that nothing from a file becomes markup.
import { ticks } from 'd3-array';
import { formatNumber } from '../../matrix/format.js';
import { RAMP } from './colours.js';
import { type Box, Placement, type Point } from './placement.js';

const [WIDTH, HEIGHT] = [720, 560];
const FRAME: Box = [76, 44, WIDTH - 24, HEIGHT - 54];
const [LEFT, TOP, RIGHT, BOTTOM] = FRAME;
const LEGEND = { left: RIGHT + 16, width: 150, line: 20, letters: 18, barHeight: 160 };
const NAME = { size: 10.5, letters: 24 };
/** More dots than this are not kept clear of names. */
const MAX_AVOIDED = 2000;

const rounded = (pixels: number): number => Math.round(10 * pixels) / 10;

function text([x, y]: Point, words: string, style = '', most = 70): string {
  const characters = [...words.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')];
  const shown = characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : characters.join('');
  const escaped = shown.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<text x="${rounded(x)}" y="${rounded(y)}" ${style}>${escaped}</text>`;
}

function path(points: Point[], style: string): string {
  return `<path d="M${points.map((point) => point.map(rounded).join(' ')).join('L')}" ${style}/>`;
}

export type Interval = [low: number, high: number];

/** The extent of the finite values, with a margin. */
export function extentOf(values: Iterable<number>, margin = 0.05): Interval {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of values) if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  if (low > high) return [0, 1];
  const room = low < high ? margin * high - margin * low : Math.abs(low) / 10 || 1;
  return [low - room, high + room];
}

/** Both ranges, with one widened about its middle so that a unit is as long across as up. */
export function withEqualUnits(across: Interval, up: Interval): [Interval, Interval] {
  const pixels = [RIGHT - LEFT, BOTTOM - TOP];
  const halves = [across, up].map(([low, high]) => high / 2 - low / 2);
  const unit = Math.max(halves[0] / pixels[0], halves[1] / pixels[1]);
  const widened = ([low, high]: Interval, k: number): Interval => [
    low / 2 + high / 2 - unit * pixels[k],
    low / 2 + high / 2 + unit * pixels[k],
  ];
  return [widened(across, 0), widened(up, 1)];
}

export interface Axis {
  label: string;
  range: Interval;
  /** Ticks at integers only; with `'powers'` they stand for powers of ten. */
  steps?: 'integers' | 'powers';
}

function ticksOf({ range: [low, high], steps }: Omit<Axis, 'label'>, count = 6): [number, string][] {
  const places = ticks(low, high, count).filter((value) => !steps || Number.isInteger(value));
  const digits = Math.min(15, Math.max(6, 2 + Math.ceil(Math.log10(Math.max(-low, high) / (high - low)))));
  return places.map((value) => [value, formatNumber(steps === 'powers' ? Number(`1e${value}`) : value, digits || 6)]);
}

function along(value: number, [low, high]: Interval, from: number, to: number): number {
  return rounded(from + ((value / 2 - low / 2) / (high / 2 - low / 2)) * (to - from));
}

/** One chart. Marks are added in the units of its axes, and names after the dots that they are to keep clear of. */
export class Chart {
  readonly #marks: string[] = [];
  readonly #names: string[] = [];
  readonly #legend: string[] = [];
  #legendEnd = TOP;
  readonly #placement = new Placement(FRAME);
  #avoided = 0;

  constructor(
    private readonly title: string,
    private readonly across: Axis,
    private readonly up: Axis,
  ) {}

  get width(): number {
    return WIDTH + (this.#legend.length > 0 ? LEGEND.width : 0);
  }

  dots(points: Iterable<Point>, colour: string, radius: number, opacity = 1): void {
    // Dots on the same spot are drawn once, which bounds the size of the file.
    const places = new Set<string>();
    for (const point of points) {
      if (!Number.isFinite(point[0] + point[1])) continue;
      const [x, y] = this.#pixel(point);
      places.add(`cx="${x}" cy="${y}"`);
      if (this.#avoided++ < MAX_AVOIDED) this.#placement.avoid([x, y], radius);
    }
    const circles = Array.from(places, (place) => `<circle ${place} r="${radius}"/>`);
    this.#marks.push(`<g fill="${colour}" fill-opacity="${opacity}">${circles.join('')}</g>`);
  }

  line(points: Point[], colour: string, dashed = false): void {
    const pixels = points.filter(([x, y]) => Number.isFinite(x + y)).map((point) => this.#pixel(point));
    const style = dashed ? 'stroke-dasharray="5 4"' : 'stroke-width="1.5"';
    this.#marks.push(`<polyline points="${pixels.join(' ')}" fill="none" stroke="${colour}" ${style}/>`);
  }

  /** From the origin. All are drawn before any is named. */
  arrows(tips: [Point, name: string][], colour: string): void {
    const [x0, y0] = this.#pixel([0, 0]);
    const drawn = tips.map(([tip, name]) => {
      const [x, y] = this.#pixel(tip);
      const length = Math.hypot(x - x0, y - y0) || 1;
      const [right, down] = [(x - x0) / length, (y - y0) / length];
      const behind = (side: number): Point => [x - 9 * right + side * down, y - 9 * down - side * right];
      this.#marks.push(path([[x0, y0], behind(0)], `stroke="${colour}" stroke-width="1.3"`));
      this.#marks.push(path([behind(3.5), [x, y], behind(-3.5)], `fill="${colour}"`));
      for (let back = 4; back < length; back += 6) this.#placement.avoid([x - back * right, y - back * down], 2);
      return { tip, name, towards: [right, down] as Point };
    });
    for (const { tip, name, towards } of drawn) this.#write(tip, name, colour, 12, towards);
  }

  name(point: Point, words: string): void {
    this.#write(point, words, '#333', NAME.size);
  }

  legendTitle(words: string): void {
    if (this.#legend.length > 0) this.#legendEnd += LEGEND.line / 2;
    this.#legend.push(text([LEGEND.left, this.#nextLine()], words, 'font-weight="bold"', LEGEND.letters + 2));
  }

  key(colour: string, words: string, shape: 'dot' | 'line' = 'dot'): void {
    const [x, y] = [LEGEND.left, this.#nextLine() - 4];
    const line = path(
      [
        [x, y],
        [x + 12, y],
      ],
      `stroke="${colour}" stroke-width="2"`,
    );
    const mark = shape === 'dot' ? `<circle cx="${x + 6}" cy="${y}" r="5" fill="${colour}"/>` : line;
    this.#legend.push(mark + text([x + 18, y + 4], words, '', LEGEND.letters));
  }

  /** The ramp of colours, with these values at its ends. */
  colourScale(range: Interval): void {
    const [top, bottom] = [this.#legendEnd + 8, this.#legendEnd + 8 + LEGEND.barHeight];
    const stops = RAMP.map((colour, k) => `<stop offset="${k / (RAMP.length - 1)}" stop-color="${colour}"/>`);
    this.#legend.push(
      `<linearGradient id="ramp" x1="0" y1="1" x2="0" y2="0">${stops.join('')}</linearGradient>`,
      `<rect x="${LEGEND.left}" y="${top}" width="14" height="${LEGEND.barHeight}" fill="url(#ramp)"/>`,
      ...ticksOf({ range }, 5).map(([value, label]) =>
        text([LEGEND.left + 20, along(value, range, bottom, top) + 4], label),
      ),
    );
    this.#legendEnd = bottom + 8;
  }

  render(left: number): string {
    const size = `x="${LEFT}" y="${TOP}" width="${RIGHT - LEFT}" height="${BOTTOM - TOP}"`;
    const grid = (from: Point, to: Point): string => path([from, to], 'stroke="#e4e4e4"');
    const upLabel = this.up.steps === 'powers' ? `${this.up.label} (log scale)` : this.up.label;
    return [
      `<g transform="translate(${left})">`,
      ...ticksOf(this.across).map(([value, label]) => {
        const [x] = this.#pixel([value, 0]);
        return grid([x, TOP], [x, BOTTOM]) + text([x, BOTTOM + 18], label, 'text-anchor="middle"');
      }),
      ...ticksOf(this.up).map(([value, label]) => {
        const [, y] = this.#pixel([0, value]);
        return grid([LEFT, y], [RIGHT, y]) + text([LEFT - 8, y + 4], label, 'text-anchor="end"');
      }),
      `<svg ${size} viewBox="${LEFT} ${TOP} ${RIGHT - LEFT} ${BOTTOM - TOP}">`,
      ...this.#marks,
      '</svg>',
      `<rect ${size} fill="none" stroke="#888"/>`,
      ...this.#names,
      text([LEFT, 28], this.title, 'font-size="15" font-weight="bold"'),
      text([(LEFT + RIGHT) / 2, HEIGHT - 14], this.across.label, 'text-anchor="middle" font-size="13"'),
      text([-(TOP + BOTTOM) / 2, 18], upLabel, 'text-anchor="middle" font-size="13" transform="rotate(-90)"'),
      ...this.#legend,
      '</g>',
    ].join('\n');
  }

  #write(point: Point, words: string, colour: string, size: number, towards?: Point): void {
    const at = this.#pixel(point);
    if (!Number.isFinite(at[0] + at[1]) || words === '') return;
    const letters = Math.min(words.length, NAME.letters) * (towards ? 1.08 : 1);
    const {
      at: [x, y],
      anchor,
      lead,
    } = this.#placement.place(at, letters, size, towards);
    if (lead) this.#marks.push(path([at, lead], 'stroke="#999" stroke-width="0.6"'));
    const style = `text-anchor="${anchor}" font-size="${size}" fill="${colour}"${towards ? ' font-weight="bold"' : ''}`;
    this.#names.push(text([x, y + 0.35 * size], words, style, NAME.letters));
  }

  #nextLine(): number {
    this.#legendEnd += LEGEND.line;
    return this.#legendEnd - 6;
  }

  #pixel([x, y]: Point): Point {
    return [along(x, this.across.range, LEFT, RIGHT), along(y, this.up.range, BOTTOM, TOP)];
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
