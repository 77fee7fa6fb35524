// Where to write names beside their points, so that they cover neither each other nor the points. All in pixels.

export type Point = [x: number, y: number];
export type Box = [left: number, top: number, right: number, bottom: number];

/** The mean width of a letter, as a share of the font's size. */
const LETTER_WIDTH = 0.6;
/** From the point to the box's middle, in half boxes. The first ones read best. */
const DIRECTIONS: Point[] = [
  [1, 0],
  [-1, 0],
  [0, -1],
  [0, 1],
  [1, -1],
  [1, 1],
  [-1, -1],
  [-1, 1],
];
const GAPS = [6, 14, 24, 36];
const ANCHORS = ['end', 'middle', 'start'] as const;

function overlap(a: Box, b: Box): number {
  return (
    Math.max(0, Math.min(a[2], b[2]) - Math.max(a[0], b[0])) * Math.max(0, Math.min(a[3], b[3]) - Math.max(a[1], b[1]))
  );
}

export interface Spot {
  /** The text is fixed by its side that is nearest to the point, since its width is only a guess. */
  at: Point;
  anchor: 'start' | 'middle' | 'end';
  /** If it lies far off, the end of a line that leads to it. */
  lead: Point | undefined;
}

export class Placement {
  readonly #taken: Box[] = [];

  constructor(private readonly frame: Box) {}

  avoid([x, y]: Point, radius: number): void {
    this.#taken.push([x - radius, y - radius, x + radius, y + radius]);
  }

  /** `towards` is a direction that is wished for. */
  place([x, y]: Point, letters: number, size: number, towards: Point = [0, 0]): Spot {
    const [halfWidth, halfHeight] = [(LETTER_WIDTH * size * letters) / 2, size / 2];
    const options = GAPS.flatMap((gap) =>
      DIRECTIONS.map(([right, down], rank) => {
        const reach = gap / Math.hypot(right, down);
        const middle: Point = [x + right * (halfWidth + reach), y + down * (halfHeight + reach)];
        const box: Box = [middle[0] - halfWidth, middle[1] - halfHeight, middle[0] + halfWidth, middle[1] + halfHeight];
        const outside = 4 * halfWidth * halfHeight - overlap(box, this.frame);
        const covered = this.#taken.reduce((sum, other) => sum + overlap(box, other), 0);
        const wish = (right * towards[0] + down * towards[1]) / Math.hypot(right, down);
        const lead: Point | undefined = gap > GAPS[0] ? [x + right * reach, y + down * reach] : undefined;
        const spot: Spot = { at: [x + right * reach, middle[1]], anchor: ANCHORS[right + 1], lead };
        return { spot, box, cost: 10 * outside + 2 * covered + gap + rank / 2 - 8 * wish };
      }),
    );
    const best = options.reduce((least, each) => (each.cost < least.cost ? each : least));
    this.#taken.push(best.box);
    return best.spot;
  }
}
