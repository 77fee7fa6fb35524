// Cells that hold a whole array of numbers, as embeddings are exported: [1, 2] of JSON and Python, [1. 2.] of NumPy,
// and {1,2} of PostgreSQL.
import { parseNumber } from '../number.js';

const FIGURES = String.raw`[-+.,\s\deEnaNifIulo]*`;
const ARRAY = String.raw`\[${FIGURES}\]|\{${FIGURES}\}`;
const WHOLE_CELL = new RegExp(`^(?:${ARRAY})$`);
const WITHIN_LINE = new RegExp(`(?<=^|[,;| \\t])(?:${ARRAY})(?=$|[,;| \\t])`, 'g');
const QUOTED_OR_BARE = new RegExp(`"[^"]*"|(${WITHIN_LINE.source})`, 'g');
const QUOTED_OR_NOT = new RegExp(`"(?:${ARRAY})"|${WITHIN_LINE.source}`, 'g');

/** What the rules for a layout see in place of an array. With its exponent it is never taken for a name. */
export const ARRAY_MASK = '0.5e0';

const hasBrackets = (text: string): boolean => text.includes('[') || text.includes('{');

/** The texts of the entries, if the cell is written as an array. */
export function entriesOf(cell: string): string[] | undefined {
  if (!WHOLE_CELL.test(cell)) return undefined;
  const entries = cell
    .slice(1, -1)
    .trim()
    .split(cell.includes(',') ? /\s*,\s*/ : /\s+/);
  // R labels the rows and columns of a matrix [1,] and [,1].
  return entries.includes('') || !entries.some((entry) => parseNumber(entry) !== undefined) ? undefined : entries;
}

/** A single number in brackets is more likely to be a label. */
export function isArray(cell: string): boolean {
  return (entriesOf(cell)?.length ?? 0) > 1;
}

/** Puts quotes around each array, so that it stays one cell. */
export function quoteArrays(text: string): string {
  return hasBrackets(text)
    ? text.replace(QUOTED_OR_BARE, (match, bare) => (bare && isArray(bare) ? `"${bare}"` : match))
    : text;
}

export function maskArrays(text: string): string {
  return hasBrackets(text)
    ? text.replace(QUOTED_OR_NOT, (cell) => (isArray(cell.replaceAll('"', '')) ? ARRAY_MASK : cell))
    : text;
}
