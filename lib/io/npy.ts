// NumPy's .npy format, versions 1 to 3 (numpy.lib.format).
import { endianness } from 'node:os';
import { show } from '../errors.js';
import { markAsFloats } from '../matrix/rounding.js';
import { type Dense, type DType, type Order, parts, type Scalar, zeros } from '../matrix/storage.js';
import { fileError } from './faults.js';
import type { Parser, ParserSettings } from './parser.js';

export const NPY_MAGIC = '\x93NUMPY';
export const MAX_HEADER_BYTES = 2 ** 16;

type Reader = (view: DataView, at: number, little: boolean) => number;

function half(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction ? Number.NaN : sign * Number.POSITIVE_INFINITY;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}

/** By kind and bytes. */
const READERS: Record<string, Reader> = {
  b1: (view, at) => Number(view.getUint8(at) !== 0),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  f2: (view, at, little) => half(view.getUint16(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
};

export interface NpyHeader {
  rows: number;
  cols: number;
  shape: number[];
  /** Whether the array has fewer than two dimensions. */
  vector: boolean;
  order: Order;
  dtype: DType;
  /** Of one real number: its key in READERS, and its size. */
  type: string;
  bytes: number;
  little: boolean;
  /** Where the data starts. */
  offset: number;
}

/** The header as text, and where the data starts. Undefined if that needs more bytes than these. */
export function readNpyText(head: Uint8Array, source: string): { text: string; offset: number } | undefined {
  const start = Buffer.from(head.buffer, head.byteOffset, head.length);
  const fault = (cause: string): Error => fileError(source, cause);
  if (start.length < 12) return undefined;
  if (start.toString('latin1', 0, 6) !== NPY_MAGIC) throw fault('this is not a .npy file.');
  if (start[6] < 1 || start[6] > 3) throw fault(`its .npy version is ${start[6]}, but only 1 to 3 are known.`);
  const offset = start[6] === 1 ? 10 + start.readUInt16LE(8) : 12 + start.readUInt32LE(8);
  if (offset > MAX_HEADER_BYTES) throw fault(`its header has more than ${MAX_HEADER_BYTES} bytes.`);
  if (start.length < offset) return undefined;

  const text = start
    .toString('latin1', start[6] === 1 ? 10 : 12, offset)
    .replaceAll('"', "'")
    .replace(/\s+/g, '');
  return { text, offset };
}

/**
 * Undefined if the header needs more bytes than these. `size`, that of the whole file, must be what it promises.
 * Further `dimensions` than two are counted among the columns.
 */
export function readNpyHeader(
  head: Uint8Array,
  source: string,
  size: number | undefined,
  dimensions = 2,
): NpyHeader | undefined {
  const fault = (cause: string): Error => fileError(source, cause);
  const { text, offset = 0 } = readNpyText(head, source) ?? {};
  if (text === undefined) return undefined;
  const descr = /'descr':'([^']*)'/.exec(text)?.[1];
  const [, byteOrder, kind, width] = /^([<>|=]?)([biufc])(\d+)$/.exec(descr ?? '') ?? [];
  const bytes = Number(width) / (kind === 'c' ? 2 : 1);
  const type = `${kind === 'c' ? 'f' : kind}${bytes}`;
  if (!Object.hasOwn(READERS, type))
    throw fault(`its dtype is ${descr ? show(descr) : 'a record'}. Save it after astype(float).`);
  const fortran = /'fortran_order':(True|False)/.exec(text)?.[1];
  const shape = /'shape':\(([\dL,]*)\)/.exec(text)?.[1].match(/\d+/g) ?? (text.includes("'shape':()") ? [] : undefined);
  if (!fortran || !shape) throw fault('its header has no readable shape or order.');
  if (shape.length > dimensions)
    throw fault(
      `it has ${shape.length} dimensions, but a matrix has two. Reshape it, or for three use readStack of eigenworks/batch.`,
    );
  const [rows = 1, ...others] = shape.map(Number);
  const cols = others.reduce((product, side) => product * side, 1);
  const dtype = kind === 'c' ? 'complex128' : 'float64';
  const promised = rows * cols * parts(dtype) * bytes;
  if (!Number.isSafeInteger(promised + rows + cols)) throw fault('its header promises more than any file can hold.');
  if (size !== undefined && size - offset !== promised)
    throw fault(`its header promises ${promised} bytes of data, but there are ${size - offset}.`);
  const little = byteOrder === '<' || (byteOrder !== '>' && endianness() === 'LE');
  return {
    rows,
    cols,
    shape: shape.map(Number),
    vector: shape.length < 2,
    order: fortran === 'True' && cols > 1 ? 'col' : 'row',
    dtype,
    type,
    bytes,
    little,
    offset,
  };
}

/** For numbers in this machine's byte order. */
export function writeNpyHeader(
  { rows, cols, order, dtype }: Omit<Dense<Scalar>, 'data' | 'owned'>,
  shape = [rows, cols],
): Uint8Array {
  const descr = `${endianness() === 'LE' ? '<' : '>'}${{ float32: 'f4', float64: 'f8', complex128: 'c16' }[dtype]}`;
  const fields = `{'descr': '${descr}', 'fortran_order': ${order === 'col' ? 'True' : 'False'}, 'shape': (${shape.join(', ')}${shape.length === 1 ? ',' : ''}), }`;
  // The data must start at a multiple of 64 bytes.
  return Buffer.from(`${NPY_MAGIC}\x01\x00\x76\x00${fields.padEnd(117)}\n`, 'latin1');
}

export class NpyParser implements Parser {
  #pending: Uint8Array = new Uint8Array(0);
  #header: NpyHeader | undefined;
  #batch: Dense<Scalar> | undefined;
  #filled = 0;
  #rowsLeft = 0;

  constructor(
    private readonly settings: ParserSettings,
    private readonly dimensions = 2,
  ) {}

  get header(): NpyHeader | undefined {
    return this.#header;
  }

  push(chunk: Uint8Array): undefined {
    let bytes = this.#pending.length > 0 || !this.#header ? Buffer.concat([this.#pending, chunk]) : chunk;
    if (!this.#header) {
      this.#header = readNpyHeader(bytes, this.settings.source, this.settings.size, this.dimensions);
      this.#pending = bytes;
      if (!this.#header) return;
      bytes = bytes.subarray(this.#header.offset);
      this.settings.admit(Math.max(1, this.#header.rows) * Math.max(1, this.#header.cols));
      this.#rowsLeft = this.#header.rows;
      this.#startBatch(this.#header);
    }
    const { type, bytes: step, little } = this.#header;
    const [read, view] = [READERS[type], new DataView(bytes.buffer, bytes.byteOffset, bytes.length)];
    let at = 0;
    while (this.#batch) {
      const { data } = this.#batch;
      const end = Math.min(data.length, this.#filled + Math.floor((bytes.length - at) / step));
      for (let k = this.#filled; k < end; k++, at += step) data[k] = read(view, at, little);
      this.#filled = end;
      if (end < data.length) break;
      this.settings.deliver({ matrix: this.#batch });
      this.#batch = undefined;
      if (this.#rowsLeft > 0) this.#startBatch(this.#header);
    }
    this.#pending = Buffer.from(bytes.subarray(at));
    if (!this.#batch && this.#pending.length > 0)
      throw fileError(this.settings.source, 'it has more data than its header promises.');
  }

  finish(): undefined {
    if (!this.#header || this.#batch)
      throw fileError(this.settings.source, `the file ends within its ${this.#header ? 'data' : 'header'}.`);
  }

  #startBatch({ cols, order, dtype, type }: NpyHeader): void {
    const isKept = this.settings.keepsFloats && type === 'f4' && dtype === 'float64';
    const rows = order === 'row' && cols > 0 ? Math.min(this.#rowsLeft, this.settings.batchRows) : this.#rowsLeft;
    this.#batch = zeros<Scalar>({ rows, cols, dtype: isKept ? 'float32' : dtype }, this.settings.source, order);
    if (type === 'f4') markAsFloats(this.#batch.data);
    this.#rowsLeft -= rows;
    this.#filled = 0;
  }
}
