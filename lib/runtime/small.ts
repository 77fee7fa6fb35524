// A short cut for the smallest real problems, which would otherwise spend most of their time on the way to the addon.
// It runs the same checks and drivers, so the bits are the same. It raises no error: whatever it cannot take or solve
// goes the ordinary way.
import { adoptReal, Matrix } from '../matrix/matrix.js';
import { addon } from './addon.js';
import { CHOICES, type Choice } from './operations.js';

/** At this order, the ordinary way costs a tenth more. */
const MAX_ORDER = 32;
/** The layout is that of native/binding/mailbox.hpp. */
const [ROUTINE, OUTCOME, SHAPE_OF_A, SHAPE_OF_B, HEADER] = [0, 1, 2, 5, 8];
const FAILED = -1;
/** Longer arrays are copied faster by the engine than by a loop. */
const SHORT_COPY = 40;

let mailbox: Float64Array | undefined;
let answer: (mailbox: Float64Array) => void;
/** Where the next numbers go or come from. */
let cursor = 0;
/** A getter on an input may call us again. */
let isBusy = false;

export function routineCode(routine: Choice<'Routine'>): number {
  return CHOICES.Routine.indexOf(routine);
}

function putShape(box: Float64Array, at: number, rows: number, cols: number, byRows: boolean): void {
  box[at] = rows;
  box[at + 1] = cols;
  box[at + 2] = byRows ? 1 : 0;
}

const isSmall = (side: number): boolean => (side | 0) === side && side >= 1 && side <= MAX_ORDER;

function putDoubles(box: Float64Array, data: Float64Array, count: number): boolean {
  if (!(data instanceof Float64Array) || data.length !== count) return false;
  const at = cursor;
  if (count > SHORT_COPY) box.set(data, at);
  else for (let k = 0; k < count; k++) box[at + k] = data[k];
  cursor = at + count;
  return true;
}

function putNumbers(box: Float64Array, values: unknown, count: number): boolean {
  if (!Array.isArray(values)) return putDoubles(box, values as Float64Array, count);
  if (values.length !== count) return false;
  for (let k = 0; k < count; k++) {
    const value = values[k];
    if (typeof value !== 'number') return false;
    box[cursor++] = value;
  }
  return true;
}

function putMatrix(box: Float64Array, at: number, a: unknown): boolean {
  if (a instanceof Matrix) {
    const { rows, cols, order } = a;
    if (!isSmall(rows) || !isSmall(cols) || (order !== 'row' && order !== 'col') || a.dtype !== 'float64') return false;
    putShape(box, at, rows, cols, order === 'row');
    return putDoubles(box, a.data, rows * cols);
  }
  if (!Array.isArray(a)) return false;
  const rows = a.length;
  const cols = a[0]?.length;
  if (!isSmall(rows) || typeof cols !== 'number' || !isSmall(cols)) return false;
  putShape(box, at, rows, cols, true);
  for (let i = 0; i < rows; i++) if (!putNumbers(box, a[i], cols)) return false;
  return true;
}

/** What the last problem was, until its result has been taken. */
export const small = { rows: 0, cols: 0, sides: 0, isVector: false, method: 0 };

function putSecond(box: Float64Array, b: unknown): boolean {
  small.isVector = b instanceof Float64Array || (Array.isArray(b) && typeof b[0] === 'number');
  if (!small.isVector) return putMatrix(box, SHAPE_OF_B, b);
  const { length } = b as Float64Array;
  putShape(box, SHAPE_OF_B, length, 1, false);
  return isSmall(length) && putNumbers(box, b, length);
}

function open(): Float64Array {
  answer = addon().answerMailbox;
  mailbox = new Float64Array(HEADER + 5 * MAX_ORDER ** 2);
  return mailbox;
}

/** Whether the problem has been solved. The parts of its result are then to be taken in their order. */
export function solveSmall(routine: number, options: unknown, a: unknown, b?: unknown): boolean {
  if (options !== undefined || isBusy) return false;
  isBusy = true;
  try {
    const box = mailbox ?? open();
    cursor = HEADER;
    if (!putMatrix(box, SHAPE_OF_A, a)) return false;
    if (b === undefined) putShape(box, SHAPE_OF_B, 0, 0, false);
    else if (!putSecond(box, b)) return false;
    box[ROUTINE] = routine;
    box[OUTCOME] = FAILED;
    answer(box);
    small.rows = box[SHAPE_OF_A] | 0;
    small.cols = box[SHAPE_OF_A + 1] | 0;
    small.sides = box[SHAPE_OF_B + 1] | 0;
    small.method = box[OUTCOME] | 0;
    return small.method !== FAILED;
  } catch {
    return false;
  } finally {
    isBusy = false;
  }
}

export function takeNumber(): number {
  return (mailbox as Float64Array)[cursor++];
}

export function takeVector(length: number): Float64Array {
  const [box, at] = [mailbox as Float64Array, cursor];
  cursor += length;
  if (length > SHORT_COPY) return box.slice(at, at + length);
  const vector = new Float64Array(length);
  for (let k = 0; k < length; k++) vector[k] = box[at + k];
  return vector;
}

export function takeMatrix(rows: number, cols: number): Matrix {
  return adoptReal(takeVector(rows * cols), rows, cols);
}

/** The result of a solve or a product, which is a vector if its second operand was. */
export function takeLikeSecond(rows: number): Matrix | Float64Array {
  return small.isVector ? takeVector(rows) : takeMatrix(rows, small.sides);
}
