// What every command shares: its files, the progress bar, and writing its results.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { encodeLabelled, type Label, type Names } from '../io/encode.js';
import type { TableDetails } from '../io/parser.js';
import type { ReadOptions } from '../io/read-options.js';
import type { Read } from '../io/reading.js';
import { replaceFile } from '../io/replace-file.js';
import { writeMatrix } from '../io/write-matrix.js';
import type { AnyMatrix, Matrix } from '../matrix/matrix.js';
import type { AnySparseMatrix } from '../matrix/sparse-matrix.js';
import { zeros } from '../matrix/storage.js';
import { requireFromHere } from '../runtime/addon.js';
import type { CallOptions } from '../runtime/options.js';
import { Inputs } from './inputs.js';
import type { Report } from './report.js';

export const OUTPUT_FORMATS = ['csv', 'tsv', 'mtx', 'npy', 'json'] as const;

function writeLabelled(
  path: string,
  a: Pick<Matrix, 'data' | 'rows' | 'cols' | 'order' | 'dtype'> & Names,
  labels: Label[],
): Promise<void> {
  return replaceFile(path, encodeLabelled({ ...a, owned: false }, path.endsWith('tsv') ? '\t' : ',', a, labels));
}

export class Task {
  readonly inputs: Inputs;
  /** For the end of the report. */
  readonly notes: Report['lines'] = [];
  readonly warnings: string[] = [];
  #bar: import('cli-progress').SingleBar | undefined;

  constructor(
    private readonly signal: AbortSignal,
    reading: ReadOptions,
  ) {
    this.inputs = new Inputs(reading);
  }

  /** The options that let a call be interrupted, and show its progress on a terminal. */
  get control(): CallOptions {
    if (!process.stderr.isTTY) return { signal: this.signal };
    return { signal: this.signal, onProgress: ({ stage, fraction }) => this.#show(stage, fraction) };
  }

  /**
   * A second file must have the rows of the first, unless it is `unpaired`. With `--precision single` a real matrix holds
   * floats, which the reports that have this flag treat as they do doubles.
   */
  read(file: string, form?: 'dense' | 'unpaired'): Promise<AnyMatrix & TableDetails>;
  read(file: string, form: 'as-stored'): Promise<(AnyMatrix | AnySparseMatrix) & TableDetails>;
  async read(file: string, form = 'dense'): Promise<Read> {
    const { matrix } = await this.inputs.read(file, this.control, { sparse: form === 'as-stored' && form });
    const warning = form === 'unpaired' ? undefined : this.inputs.requirePaired();
    if (warning) this.warnings.push(warning);
    return matrix;
  }

  async write(folder: string, format: string, { files = {}, documents = {} }: Report): Promise<void> {
    await mkdir(folder, { recursive: true });
    const names: string[] = [];
    const pathOf = (name: string): string => join(folder, names[names.push(name) - 1]);
    for (const [name, content] of Object.entries(files)) {
      // A table holds neither complex numbers nor an empty matrix.
      const fits = 'dtype' in content ? content.dtype !== 'complex128' && content.data.length > 0 : content.length > 0;
      const isTable = format.endsWith('sv') && fits;
      const path = pathOf(`${name}.${format.endsWith('sv') && !fits ? 'mtx' : format}`);
      const { labels, rowNames, rows } = content as Matrix & Names & { labels?: Label[] };
      if (isTable && labels?.length) await writeLabelled(path, content as Matrix, labels);
      else await writeMatrix(path, content, { ...this.control, precision: this.inputs.options.precision });
      if (isTable || !labels || !(labels.length > 0 || rowNames)) continue;
      const nothing = { ...zeros({ rows, cols: 0, dtype: 'float64' }, name), dtype: 'float64' as const };
      await writeLabelled(pathOf('labels.csv'), { ...nothing, rowNames, columnNames: [] }, labels);
    }
    for (const [name, text] of Object.entries(documents)) await replaceFile(pathOf(name), [Buffer.from(text())]);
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
