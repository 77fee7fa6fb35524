// What every command shares: reading its files, the progress bar, and writing its results.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { misuse } from '../errors.js';
import type { TableDetails } from '../io/parser.js';
import { READ_SCHEMA, type ReadOptions } from '../io/read-options.js';
import type { Read } from '../io/reading.js';
import { replaceFile } from '../io/replace-file.js';
import { readWhole } from '../io/sources.js';
import { writeMatrix } from '../io/write-matrix.js';
import type { AnyMatrix } from '../matrix/matrix.js';
import { requireFromHere } from '../runtime/addon.js';
import { type CallOptions, readOptions } from '../runtime/options.js';
import type { Report } from './report.js';

export const OUTPUT_FORMATS = ['csv', 'tsv', 'mtx', 'npy', 'json'] as const;

const LISTED = 8;

function listSome(items: (string | number)[]): string {
  return items.slice(0, LISTED).join(', ') + (items.length > LISTED ? `, and ${items.length - LISTED} more` : '');
}

export class Task {
  /** For the report: what was in the files and is not in the matrices. */
  readonly notes: Report['lines'] = [];
  readonly setAside: { file: string; column: number; name: string; reason: string }[] = [];
  /** The lines that were left out of the first file, and of the second. */
  readonly skipped: { skippedLines?: number[]; skippedLinesB?: number[] } = {};
  #bar: import('cli-progress').SingleBar | undefined;
  #readInput = false;

  constructor(
    private readonly signal: AbortSignal,
    private readonly reading: ReadOptions,
  ) {}

  /** The options that let a call be interrupted, and show its progress on a terminal. */
  get control(): CallOptions {
    if (!process.stderr.isTTY) return { signal: this.signal };
    return { signal: this.signal, onProgress: ({ stage, fraction }) => this.#show(stage, fraction) };
  }

  /** `-` is standard input. The flags that choose columns apply to the first file only. */
  read(file: string, first?: boolean): Promise<AnyMatrix & TableDetails>;
  read(file: string, first: boolean, form: 'as-stored'): Promise<Read>;
  async read(file: string, first = true, form: 'as-stored' | 'dense' = 'dense'): Promise<Read> {
    if (file === '-' && this.#readInput) throw misuse('Only one file can come from standard input.');
    this.#readInput ||= file === '-';
    const options = {
      ...this.reading,
      ...(!first && { columns: undefined, labels: undefined }),
      ...this.control,
    };
    const { matrix } = await readWhole(file === '-' ? process.stdin : file, {
      ...readOptions(options, READ_SCHEMA),
      sparse: form === 'as-stored' && form,
      firstColumn: 1,
    });
    const aside = (matrix.setAside ?? []).map(({ column, name, reason }) => ({ file, column, name, reason }));
    this.setAside.push(...aside);
    const where = first ? '' : ` in ${file}`;
    if (aside.length > 0)
      this.notes.push(['set aside', listSome(aside.map(({ name, reason }) => `${name} (${reason})`)) + where]);
    const { skippedLines = [] } = matrix;
    if (skippedLines.length > 0) {
      this.skipped[first ? 'skippedLines' : 'skippedLinesB'] = skippedLines;
      this.notes.push([
        'skipped',
        `line ${listSome(skippedLines)}${where} (titles, comments, summaries or empty rows)`,
      ]);
    }
    return matrix;
  }

  async write(folder: string, format: string, { files = {} }: Report): Promise<void> {
    await mkdir(folder, { recursive: true });
    const names = [];
    for (const [name, content] of Object.entries(files)) {
      // A table holds neither complex numbers nor an empty matrix.
      const fits = !('dtype' in content) || (content.dtype === 'float64' && content.data.length > 0);
      names.push(
        `${name}.${format.endsWith('sv') && (!fits || (content as Float64Array).length === 0) ? 'mtx' : format}`,
      );
      await writeMatrix(join(folder, names[names.length - 1]), content, this.control);
    }
    this.notes.push(['wrote', `${names.join(', ')} in ${folder}`]);
  }

  async plot(path: string, report: Report): Promise<void> {
    const { toSvg } = await import('./plot/svg.js');
    const svg = toSvg((await report.charts?.(await import('./plot/charts.js'))) ?? []);
    this.signal.throwIfAborted();
    await replaceFile(path, [Buffer.from(svg)]);
    this.notes.push(['drew', path]);
  }

  close(): void {
    this.#bar?.stop();
  }

  #show(stage: string, fraction: number): void {
    if (!this.#bar) {
      const { SingleBar, Presets } = requireFromHere('cli-progress') as typeof import('cli-progress');
      this.#bar = new SingleBar(
        { format: '{bar} {percentage}% {stage}', clearOnComplete: true, barsize: 30, linewrap: true },
        Presets.shades_classic,
      );
      this.#bar.start(1, fraction, { stage });
    }
    this.#bar.update(fraction, { stage });
  }
}
