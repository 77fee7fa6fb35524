import type { DType } from '../../matrix/storage.js';
import type { Format } from '../formats.js';
import type { DecimalMark, Delimiter } from './cells.js';

export const SUMMARY_CHOICES = ['skip', 'keep'] as const;

export const MISSING_CHOICES = ['error', 'drop', 'nan', 'mean'] as const;

/** The options that say how to read a file, and which part of a table to take. */
export interface TableSettings {
  /** The file's format. By default it follows from the file's first bytes and its name. Gzip is always recognized. */
  format?: Format | undefined;
  /** A label that `TextDecoder` knows. By default UTF-16, UTF-8 and Windows-1252 are told apart. */
  encoding?: string | undefined;
  /** The columns of the matrix, in this order: by header, or by place in the file from 0. */
  columns?: readonly (string | number)[] | undefined;
  /** Columns to leave out of the matrix, named in the same way. */
  exclude?: readonly (string | number)[] | undefined;
  /**
   * What happens to a missing number. `'error'` (the default) fails with `ERR_PARSE`, `'drop'` leaves out its row,
   * `'nan'` gives NaN, and `'mean'` gives the mean of its column. A NaN in the file counts as missing too, except that
   * `'error'` reads it as it stands.
   */
  missing?: (typeof MISSING_CHOICES)[number] | undefined;
  /** Columns to set aside as text even if they hold numbers, such as class labels. */
  labels?: readonly (string | number)[] | undefined;
  /** Whether a line of names precedes the numbers. */
  header?: boolean | undefined;
  /** What separates the cells. A space stands for any run of spaces and tabs. By default it is detected. */
  delimiter?: Delimiter | undefined;
  /** The decimal mark. By default it is detected. */
  decimal?: DecimalMark | undefined;
  /**
   * What to do with rows labelled Total, Mean and the like. By default such a row is skipped if its numbers are the
   * sums or means of the rows that it covers. `'skip'` skips it without that check, and `'keep'` reads it as data.
   */
  summaries?: (typeof SUMMARY_CHOICES)[number] | undefined;
  /** The type of the result. A table of complex numbers needs `'complex128'`, and `'float64'` refuses any complex file. */
  dtype?: DType | undefined;
}

export interface TableOptions extends TableSettings {
  /** The number of the first column in errors about the options. The command counts from 1. */
  firstColumn?: 0 | 1;
  /** For a regression: text that `columns` names becomes a label, and no column is used twice. */
  choosesText?: boolean;
}
