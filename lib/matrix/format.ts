const EDGE = 4;
const GAP = -1;
const MAX_NAME = 24;

export function formatNumber(x: number, digits = 6): string {
  const rounded = Number(x.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 10 ** digits);
  return plain ? String(rounded) : rounded.toExponential();
}

export function formatComplex(re: number, im: number, digits = 6): string {
  return `${formatNumber(re, digits)}${im < 0 ? '-' : '+'}${formatNumber(Math.abs(im), digits)}i`;
}

/** Names from a file must not reach a terminal as commands. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '�');
}

export function formatName(name: string): string {
  return printable(name.length > MAX_NAME ? `${name.slice(0, MAX_NAME - 1)}…` : name);
}

/** All of a short range of indices; the two ends of a long one. */
function shownIndices(count: number): number[] {
  const run = (from: number, length: number): number[] => Array.from({ length }, (_, k) => from + k);
  return count <= 2 * EDGE + 1 ? run(0, count) : [...run(0, EDGE), GAP, ...run(count - EDGE, EDGE)];
}

/** Right-aligned columns, a line per row, with the middle of a large matrix left out. */
export function formatGrid(
  rows: number,
  cols: number,
  cell: (i: number, j: number) => string,
  rowNames?: string[],
  columnNames?: string[],
): string[] {
  const columns = shownIndices(cols);
  const line = (name: string, text: (j: number) => string): string[] => [
    ...(rowNames ? [name] : []),
    ...columns.map((j) => (j === GAP ? '…' : text(j))),
  ];
  const cells = [
    ...(columnNames ? [line('', (j) => formatName(columnNames[j]))] : []),
    ...shownIndices(rows).map((i) =>
      i === GAP ? line('…', () => '…') : line(formatName(rowNames?.[i] ?? ''), (j) => cell(i, j)),
    ),
  ];
  const widths = cells[0].map((_, j) => Math.max(...cells.map((texts) => texts[j].length)));
  const padded = (text: string, j: number): string =>
    rowNames && j === 0 ? text.padEnd(widths[j]) : text.padStart(widths[j]);
  return cells.map((texts) => texts.map(padded).join('  '));
}
