const EDGE = 4;
const GAP = -1;

export function formatNumber(x: number, digits = 6): string {
  const rounded = Number(x.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 10 ** digits);
  return plain ? String(rounded) : rounded.toExponential();
}

export function formatComplex(re: number, im: number, digits = 6): string {
  return `${formatNumber(re, digits)}${im < 0 ? '-' : '+'}${formatNumber(Math.abs(im), digits)}i`;
}

/** All of a short range of indices; the two ends of a long one. */
function shownIndices(count: number): number[] {
  const run = (from: number, length: number): number[] => Array.from({ length }, (_, k) => from + k);
  return count <= 2 * EDGE + 1 ? run(0, count) : [...run(0, EDGE), GAP, ...run(count - EDGE, EDGE)];
}

/** Right-aligned columns, a line per row, with the middle of a large matrix left out. */
export function formatGrid(rows: number, cols: number, cell: (i: number, j: number) => string): string[] {
  const columns = shownIndices(cols);
  const cells = shownIndices(rows).map((i) => columns.map((j) => (i === GAP || j === GAP ? '…' : cell(i, j))));
  const widths = columns.map((_, j) => Math.max(...cells.map((line) => line[j].length)));
  return cells.map((line) => line.map((text, j) => text.padStart(widths[j])).join('  '));
}
