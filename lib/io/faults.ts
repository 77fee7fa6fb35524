import { LinAlgError } from '../errors.js';

/** `line` and `column` count from 1. In a file without lines, `unit` is 'row'. */
export function parseError(source: string, line: number, column: number, cause: string, unit = 'line'): LinAlgError {
  return new LinAlgError('ERR_PARSE', `${source}, ${unit} ${line}, column ${column}: ${cause}`, { line, column });
}

/** For a file that can be read in two ways. `remedy` starts with the option that settles it. */
export function ambiguity(source: string, line: number, column: number, cause: string, remedy: string): LinAlgError {
  return parseError(source, line, column, `the file is ambiguous: ${cause}. Set ${remedy}.`);
}

/** For a fault of a binary file, which has no lines. */
export function fileError(source: string, cause: string): LinAlgError {
  return new LinAlgError('ERR_PARSE', `${source}: ${cause}`, { line: 1, column: 1 });
}
