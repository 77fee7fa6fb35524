import type { Csr } from '../matrix/csr.js';
import type { Dense, Scalar } from '../matrix/storage.js';
import type { Plan } from '../runtime/job.js';

/** A column of a table that is not in its matrix. */
export interface SetAside {
  /** Its place in the file, from 0. */
  column: number;
  /** Its header, or its place where there is none. */
  name: string;
  /** Why the column is not in the matrix. A column with no cell filled counts as text. */
  reason: 'row names' | 'text' | 'label' | 'not chosen';
  /** The column's cell in each row. It is absent for a column of numbers that was not chosen. */
  values?: string[];
}

/** What a table holds besides its numbers. */
export interface TableDetails {
  /** The header of each column of the matrix. */
  columnNames?: string[];
  /** The name of each row, if the table has a column of them. */
  rowNames?: string[];
  /** The columns of the file that are not in the matrix. */
  setAside?: SetAside[];
  /**
   * The lines that hold no data, from 1: every summary row, and the first thousand titles, comments, units, footers and
   * empty rows.
   */
  skippedLines?: number[];
  /** The lines that `missing: 'drop'` left out, from 1. In a file without lines, the rows. */
  droppedLines?: number[];
  /** With `missing`, how many values each column of the matrix lacked. */
  missingCounts?: number[];
  /** The columns of the matrix, from 0, that were written as percentages. 12% is read as 0.12. */
  percentColumns?: number[];
}

/** Where the entries of a matrix stand in its file. */
export interface Origin {
  /** What `lineOf` counts, from 1. Not every file has a line for each row. */
  unit: 'line' | 'row';
  lineOf(row: number): number;
  /** The place in the file, from 0, of a column of the matrix. */
  columnOf(column: number): number;
}

/** What a file of numbers alone holds. */
export interface Bare {
  matrix: Dense<Scalar> | Csr;
  rowLines?: Float64Array | undefined;
}

export interface Loaded {
  matrix: Dense<Scalar> | Csr;
  details?: TableDetails;
  origin: Origin;
  /** Columns of the matrix, from 0, that are to be set aside if they hold no number. */
  onTrial?: readonly number[];
}

/** Takes the bytes of a file in order. One that streams hands over whole batches of rows as it goes. */
export interface Parser {
  /** Long work is left to a plan. The bytes are valid until that ends. */
  push(bytes: Uint8Array): Plan<void> | undefined;
  finish(): Plan<void> | undefined;
}

export interface ParserSettings {
  /** The file's name, for errors. */
  source: string;
  /** The bytes of the file, if they are known. */
  size: number | undefined;
  /** The rows of a batch; `Infinity` for one matrix. */
  batchRows: number;
  /** Whether a file of floats is to give floats. */
  keepsFloats?: boolean;
  /** Throws if the caller allows fewer entries than these. */
  admit(entries: number): void;
  /** Takes a matrix, or a plan that puts a table together. */
  deliver(loaded: Bare | Plan<Loaded>): void;
}
