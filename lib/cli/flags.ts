// The flags that every command has for reading its files, and the forms of their values.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { FORMATS } from '../io/formats.js';
import { DTYPES, type ReadOptions } from '../io/read-options.js';
import { MISSING_CHOICES, SUMMARY_CHOICES } from '../io/table/options.js';

export type ColumnList = (string | number)[];

/** Columns by name, or by their numbers from 1, as errors and spreadsheets count them. */
export function columnList(text: string): ColumnList {
  return text.split(',').flatMap((item): ColumnList => {
    const [, from, to = from] = /^(\d{1,7})(?:-(\d{1,7}))?$/.exec(item) ?? [];
    if (from === undefined) return [item.replace(/^:/, '')];
    if (Number(from) < 1 || Number(to) < Number(from)) throw new InvalidArgumentError('Columns count from 1.');
    return Array.from({ length: Number(to) - Number(from) + 1 }, (_, k) => Number(from) - 1 + k);
  });
}

/** Its name may hold commas. */
export function oneColumn(text: string): string | number {
  return /^\d+$/.test(text) ? columnList(text)[0] : text.replace(/^:/, '');
}

export function point(text: string): { re: number; im: number } {
  const [re, im = 0, ...rest] = text.split(',').map((part) => (part.trim() === '' ? Number.NaN : Number(part)));
  if (rest.length > 0 || !Number.isFinite(re) || !Number.isFinite(im))
    throw new InvalidArgumentError('Give a number, or its real and imaginary parts as in 0.5,2.');
  return { re, im };
}

export function plotOption(what: string): Option {
  const requireSvg = (path: string): string => {
    if (!/\.(?:png|jpe?g|gif|bmp|tiff?|webp|avif|pdf|e?ps|emf)$/i.test(path)) return path;
    throw new InvalidArgumentError('Plots are SVG. Name the file .svg; a browser or rsvg-convert can convert it.');
  };
  return new Option('--plot <file.svg>', `draw ${what}`).argParser(requireSvg).helpGroup('Results:');
}

export function addReadingFlags(command: Command): Command {
  const choice = (flags: string, description: string, choices: readonly string[]): Option =>
    new Option(flags, description).choices(choices);
  return command
    .optionsGroup('Reading:')
    .addOption(choice('--format <name>', 'by default, from the content and the name', FORMATS))
    .option(
      '--columns <list>',
      'the columns to use: names, or numbers from 1, as in age,3,5-9; :2024 for the name 2024',
      columnList,
    )
    .option('--exclude <list>', 'the columns to leave out, given in the same way', (text, earlier: ColumnList = []) => [
      ...earlier,
      ...columnList(text),
    ])
    .addOption(
      choice(
        '--missing <what>',
        "on a missing value: stop, drop its row, or put in NaN or its column's mean",
        MISSING_CHOICES,
      ),
    )
    .option('--name <array>', 'which array of an .npz file')
    .option('--header', 'the first row holds names, even if they are numbers')
    .option('--no-header', 'no row holds names')
    .addOption(choice('--delimiter <mark>', 'between cells', [',', ';', '|', 'tab', 'space']))
    .addOption(choice('--decimal <mark>', 'the decimal mark', ['.', ',']))
    .option('--encoding <name>', 'such as windows-1250')
    .addOption(choice('--summaries <what>', 'what to do with rows labelled Total, Mean and the like', SUMMARY_CHOICES))
    .addOption(choice('--dtype <name>', 'complex128 for a table of complex numbers', DTYPES))
    .option('--max-entries <count>', 'refuse a file of more numbers, and let an archive expand to this many', Number);
}

/** The options for reading, and the flags that are left. */
export function splitFlags(flags: Record<string, unknown>): [ReadOptions, Record<string, unknown>] {
  const { format, columns, exclude, missing, name, header, decimal, encoding, summaries, dtype, ...rest } = flags;
  const { maxEntries, delimiter, label, categories, ...others } = rest;
  const reading = { format, columns, exclude, missing, name, header, decimal, encoding, summaries, dtype, maxEntries };
  const mark = { tab: '\t', space: ' ' }[delimiter as string] ?? delimiter;
  // Files are read in the precision of the computation.
  const { precision } = others;
  return [{ ...reading, precision, labels: label ?? categories, delimiter: mark } as ReadOptions, others];
}

const RENAMED_FLAGS = new Map(Object.entries({ k: '-k', labels: '--label', b: '--mass', maxEntries: '--max-entries' }));

/** A message of the library, with its options spelled as flags. */
export function inTermsOfFlags(message: string): string {
  return message
    .replace(/\boptions\.(\w+)(?:\[\d+\])?/g, (_, name) => RENAMED_FLAGS.get(name) ?? `--${name}`)
    .replace(/\b([Ss]et) (missing|name|delimiter|decimal|summaries|dtype|format|columns)\b/g, '$1 --$2')
    .replace(
      /\b(?:[Ss]et )?header to (true|false)/g,
      (all, value) => `${/^s/i.test(all) ? all.slice(0, 4) : ''}--${value === 'true' ? '' : 'no-'}header`,
    )
    .replace(/, or to (true|false)\b/g, (_, value) => `, or --${value === 'true' ? '' : 'no-'}header`)
    .replace(/\b(?:or )?exclude (it|the column)\b/gi, (all) => all.replace(/exclude/i, '--exclude'))
    .replace(/\bin (columns|exclude)\b/g, 'in --$1');
}
