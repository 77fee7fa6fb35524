// JSON in pieces that `JSON.parse` can take between two turns of the event loop.
import { type Plan, pause } from '../../runtime/job.js';
import { parseError } from '../faults.js';

const [QUOTE, BACKSLASH, COMMA, LF, SPACE] = [...'"\\,\n '].map((character) => character.charCodeAt(0));
export const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('[]{}');

const NO_VALUE = 'a JSON value is missing: the file is empty, or has a comma too many.';
const PIECE_BYTES = 2 ** 18;
/** Matrices and tables have their long arrays no deeper than this. */
const MAX_DEPTH = 3;

/** An object lists keys that are integers first, so they get this prefix to keep their place. */
const KEEP_ORDER = '\0';
const INTEGER_KEY = /(?<=[{,]\s{0,64}")(?=\d+"\s*:)/g;
/** Python writes NaN and Infinity, which JSON lacks. */
const NOT_FINITE = /"(?:[^"\\]|\\.)*"|NaN|Infinity/g;

export function keyOf(key: string): string {
  return key.startsWith(KEEP_ORDER) ? key.slice(1) : key;
}

/** Follows the nesting of a text, a chunk at a time, without judging it. */
export class Nesting {
  depth = 0;
  /** Of the next byte, from 1. */
  line = 1;
  #inString = false;

  /** Moves on to a comma at `depth`, or past a bracket that closes a level below it. Returns its place, or −1. */
  seek(bytes: Uint8Array, from: number, to: number, depth: number): [found: number, next: number] {
    let at = from;
    for (; at < to; at++) {
      const byte = bytes[at];
      if (this.#inString) {
        if (byte === BACKSLASH) at++;
        else if (byte === QUOTE) this.#inString = false;
      } else if (byte === COMMA) {
        if (this.depth === depth) return [at, at + 1];
      } else if (byte === QUOTE) this.#inString = true;
      else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) this.depth++;
      else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) {
        if (--this.depth < Math.max(1, depth)) return [at, at + 1];
      } else if (byte === LF) this.line++;
    }
    return [-1, at];
  }
}

export function skipSpace(bytes: Uint8Array, from: number): number {
  let at = from;
  while (at < bytes.length && bytes[at] <= SPACE) at++;
  return at;
}

export function countLines(bytes: Buffer, to: number): number {
  let count = 0;
  const part = bytes.subarray(0, to);
  for (let at = part.indexOf(LF); at >= 0; at = part.indexOf(LF, at + 1)) count++;
  return count;
}

/** `lineOf` gives the line on which the text starts. */
export function parseJson(text: string, source: string, lineOf: () => number): unknown {
  const ordered = /"\d+"\s*:/.test(text) ? text.replace(INTEGER_KEY, '\\u0000') : text;
  try {
    return JSON.parse(ordered);
  } catch {}
  const finite = (some: string): string =>
    some.replace(NOT_FINITE, (word) => ({ NaN: 'null', Infinity: '1e999' })[word] ?? word);
  try {
    JSON.parse(finite(text));
    return JSON.parse(finite(ordered));
  } catch (error) {
    const { message } = error as Error;
    const before = text.slice(0, Number(/position (\d+)/.exec(message)?.[1] ?? text.search(/\S|$/)));
    const line = lineOf() + before.split('\n').length - 1;
    throw parseError(
      source,
      line,
      before.length - before.lastIndexOf('\n'),
      /\S/.test(text) ? message.replace(/ at position.*/, '.').replace(/\s+/g, ' ') : NO_VALUE,
    );
  }
}

/** One value, however long, from the bytes [from, to) of a text that starts on `line`. */
export function* parseInPieces(
  { bytes, source, line }: { bytes: Buffer; source: string; line: number },
  from: number,
  to: number,
  depth = 0,
): Plan<unknown> {
  const parse = (start: number, end: number, open = '', close = ''): unknown =>
    parseJson(open + bytes.toString('utf8', start, end) + close, source, () => line + countLines(bytes, start));
  const first = skipSpace(bytes, from);
  const isArray = bytes[first] === OPEN_ARRAY;
  if (to - from <= PIECE_BYTES || depth === MAX_DEPTH || !(isArray || bytes[first] === OPEN_OBJECT))
    return parse(from, to);

  const [items, fields]: [unknown[], Record<string, unknown>] = [[], Object.create(null)];
  const takeShort = (start: number, end: number): void => {
    // Between two commas there must be a value.
    if (skipSpace(bytes, start) >= end) parse(start, end);
    if (!isArray) Object.assign(fields, parse(start, end, '{', '}'));
    else for (const item of parse(start, end, '[', ']') as unknown[]) items.push(item);
  };
  const nesting = new Nesting();
  let [piece, member, at] = [first + 1, first + 1, first];
  for (let isLast = false; !isLast; ) {
    const [found, next] = nesting.seek(bytes, at, Math.min(to, at + PIECE_BYTES), 1);
    at = next;
    if (found < 0 && at >= to) return parse(from, to);
    if (found < 0) {
      yield* pause();
      continue;
    }
    isLast = nesting.depth === 0;
    if (isLast && (bytes[found] !== (isArray ? CLOSE_ARRAY : CLOSE_OBJECT) || skipSpace(bytes, at) < to))
      return parse(from, to);
    const key =
      found - member > PIECE_BYTES &&
      (isArray ? [''] : /^\s*"(?:[^"\\]|\\.)*"\s*:/.exec(bytes.toString('latin1', member, member + 1024)));
    if (key) {
      if (piece < member) takeShort(piece, member - 1);
      const start = member + key[0].length;
      const value = yield* parseInPieces({ bytes, source, line }, start, found, depth + 1);
      if (isArray) items.push(value);
      else fields[Object.keys(parse(member, start, '{', '0}') as object)[0]] = value;
      piece = at;
    } else if (isLast || found - piece > PIECE_BYTES) {
      takeShort(piece, found);
      piece = at;
      yield* pause();
    }
    member = at;
  }
  return isArray ? items : fields;
}
