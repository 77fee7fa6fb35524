import { LinAlgError, outOfRange, requireInteger, wrongType } from '../errors.js';
import { type CallOptions, flag, integerFrom, oneOf, type Schema } from '../runtime/options.js';
import { checkPrecision, type InAnyPrecision, type PrecisionOption } from '../runtime/precision.js';
import { FORMATS } from './formats.js';
import type { Sparseness } from './sparseness.js';
import { DELIMITERS } from './table/cells.js';
import { MISSING_CHOICES, SUMMARY_CHOICES, type TableOptions, type TableSettings } from './table/options.js';

/** The options that `readMatrix` and `readBatches` share. */
export interface ReadOptions extends CallOptions, TableSettings, PrecisionOption {
  /**
   * Refuses a file of more numbers than this with `ERR_TOO_LARGE`, before it is held in memory. Set it for files that
   * you do not trust.
   */
  maxEntries?: number | undefined;
  /** The array of an .npz file, or the member of a zip file, if it has several. */
  name?: string | undefined;
}

/** The options of {@link readMatrix}. */
export interface ReadMatrixOptions extends ReadOptions {
  /** `true` gives a sparse matrix, real or complex. `'auto'` gives one if the file is real and stored as sparse. */
  sparse?: boolean | 'auto' | undefined;
}

/** The options of {@link readBatches}. */
export interface ReadBatchesOptions extends ReadOptions {
  /** The number of rows in a batch. The default is 4096. */
  rows?: number | undefined;
}

/** With what only the command may ask for. */
export type ReadingOptions = InAnyPrecision<ReadOptions> & TableOptions & { sparse?: Sparseness | undefined };

export const DTYPES = ['float64', 'complex128'] as const;

export function admitEntries(entries: number, maxEntries: number | undefined, source: string): void {
  if (maxEntries !== undefined && entries > maxEntries)
    throw new LinAlgError('ERR_TOO_LARGE', `${source} is too large for options.maxEntries, ${maxEntries}.`);
}

function columnList(value: unknown, name: string): (string | number)[] {
  if (!Array.isArray(value) || value.length > 2 ** 22) throw wrongType(name, 'an array of names or places', value);
  return Array.from(value, (column, k) =>
    typeof column === 'string' ? column : requireInteger(column, `${name}[${k}]`, 0),
  );
}

export const READ_SCHEMA: Schema<InAnyPrecision<ReadOptions>> = {
  format: oneOf(FORMATS),
  encoding(value, name) {
    try {
      return new TextDecoder(value as string).encoding;
    } catch {
      throw outOfRange(name, "an encoding such as 'utf-8' or 'windows-1250'", value);
    }
  },
  maxEntries: integerFrom(0),
  name(value, name) {
    if (typeof value !== 'string') throw wrongType(name, 'a string', value);
    return value;
  },
  columns: columnList,
  exclude: columnList,
  labels: columnList,
  missing: oneOf(MISSING_CHOICES),
  header: flag,
  delimiter: oneOf(DELIMITERS),
  decimal: oneOf(['.', ',']),
  summaries: oneOf(SUMMARY_CHOICES),
  dtype: oneOf(DTYPES),
  precision: checkPrecision,
};

export const MATRIX_SCHEMA: Schema<InAnyPrecision<ReadMatrixOptions>> = {
  ...READ_SCHEMA,
  sparse: (value, name) => (value === 'auto' ? value : flag(value, name)),
};

export const BATCH_SCHEMA: Schema<InAnyPrecision<ReadBatchesOptions>> = { ...READ_SCHEMA, rows: integerFrom(1) };
