#!/usr/bin/env node
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { FORMATS } from '../io/formats.js';
import { DTYPES } from '../io/read-options.js';
import { SUMMARY_CHOICES } from '../io/table/options.js';
import { EIGS_ENDS } from '../low-rank/eigs.js';
import { EIGSH_METHODS, SVDS_METHODS } from '../low-rank/truncated.js';
import { requireFromHere } from '../runtime/addon.js';
import { CHOICES } from '../runtime/operations.js';
import { LSTSQ_METHODS } from '../solve/lstsq.js';
import { SOLVE_METHODS } from '../solve/solve.js';
import { GSVD_METHODS } from '../svd/gsvd.js';
import { eigReport } from './eig.js';
import { eighReport } from './eigh.js';
import { gsvdReport } from './gsvd.js';
import { infoReport } from './info.js';
import { pcaReport } from './pca.js';
import { printable, type Report, render } from './report.js';
import { lstsqReport, solveReport } from './solve.js';
import { svdReport } from './svd.js';
import { OUTPUT_FORMATS, Task } from './task.js';

const EXIT_FAILURE = 1;
const EXIT_USAGE = 2;
const EXIT_SIGNALS = { SIGINT: 130, SIGTERM: 143 } as const;
const RENAMED_FLAGS = new Map(Object.entries({ k: '-k', labels: '--label', b: '--mass' }));

const program = new Command('eigenworks')
  .description(
    'Eigenvalues, SVD and least squares for matrices in files: CSV, TSV, Matrix Market, .npy or JSON, gzipped or not.\nA file named - is standard input.',
  )
  .version((requireFromHere('../../package.json') as { version: string }).version)
  .showHelpAfterError('(run with --help for usage)')
  .addHelpText(
    'after',
    `
Examples:
  eigenworks pca iris.csv --scale --plot iris.svg
  eigenworks svd ratings.mtx.gz -k 10 --out factors
  cat a.csv | eigenworks eigh - --json

Exit codes: 0 done, 1 failed, 2 wrong arguments, 130 interrupted.`,
  )
  .exitOverride();

/** Columns by name, or by their numbers from 1, as errors and spreadsheets count them. */
function columnList(text: string): (string | number)[] {
  return text.split(',').flatMap((item): (string | number)[] => {
    const [, from, to = from] = /^(\d{1,7})(?:-(\d{1,7}))?$/.exec(item) ?? [];
    if (from === undefined) return [item.replace(/^:/, '')];
    if (Number(from) < 1 || Number(to) < Number(from)) throw new InvalidArgumentError('Columns count from 1.');
    return Array.from({ length: Number(to) - Number(from) + 1 }, (_, k) => Number(from) - 1 + k);
  });
}

function point(text: string): { re: number; im: number } {
  const [re, im = 0, ...rest] = text.split(',').map((part) => (part.trim() === '' ? Number.NaN : Number(part)));
  if (rest.length > 0 || !Number.isFinite(re) || !Number.isFinite(im))
    throw new InvalidArgumentError('Give a number, or its real and imaginary parts as in 0.5,2.');
  return { re, im };
}

/** The first signal lets files be cleaned up. LAPACK cannot be interrupted, so the process is then ended by force. */
function watchSignals(controller: AbortController): void {
  for (const [name, code] of Object.entries(EXIT_SIGNALS)) {
    process.once(name, () => {
      process.exitCode = code;
      controller.abort(name);
    });
  }
}

type Reporter = (task: Task, files: string[], options: object) => Promise<Report>;

async function perform(command: Command, report: Reporter): Promise<void> {
  const { json, out, outFormat, plot, label, ...flags } = command.opts();
  const { format, columns, header, delimiter, decimal, encoding, summaries, dtype, ...options } = flags;
  const controller = new AbortController();
  const reading = {
    format,
    columns,
    labels: label,
    header,
    delimiter: { tab: '\t', space: ' ' }[delimiter as string] ?? delimiter,
    decimal,
    encoding,
    summaries,
    dtype,
  };
  const task = new Task(controller.signal, reading);
  watchSignals(controller);
  let result: Report;
  try {
    result = await report(task, command.args, { ...options, ...task.control });
    if (out !== undefined) await task.write(out, outFormat, result);
    if (plot !== undefined) await task.plot(plot, result);
  } finally {
    task.close();
    if (controller.signal.aborted) {
      if (options.method === 'lapack') process.kill(process.pid, controller.signal.reason);
      process.exit();
    }
  }
  const setAside = task.setAside.length > 0 ? task.setAside : undefined;
  process.stdout.write(
    render(
      { lines: [...result.lines, ...task.notes], json: { ...result.json, setAside, ...task.skipped } },
      json === true,
    ),
  );
}

/** Adds a command that prints a report. Its own flags are the library's options of the same names. */
function command(
  usage: string,
  description: string,
  example: string,
  report: Reporter,
  methods?: readonly string[],
): Command {
  const added = program
    .command(usage)
    .description(description)
    .addHelpText('after', `\nExample:\n  eigenworks ${example}`);
  added
    .optionsGroup('Reading:')
    .addOption(new Option('--format <name>', 'by default, from the content and the name').choices(FORMATS))
    .option(
      '--columns <list>',
      'the columns to use: names, or numbers from 1, as in age,3,5-9; :2024 for the name 2024',
      columnList,
    )
    .option('--header', 'the first row holds names, even if they are numbers')
    .option('--no-header', 'no row holds names')
    .addOption(new Option('--delimiter <mark>', 'between cells').choices([',', ';', '|', 'tab', 'space']))
    .addOption(new Option('--decimal <mark>', 'the decimal mark').choices(['.', ',']))
    .option('--encoding <name>', 'such as windows-1250')
    .addOption(
      new Option('--summaries <what>', 'what to do with rows labelled Total, Mean and the like').choices(
        SUMMARY_CHOICES,
      ),
    )
    .addOption(new Option('--dtype <name>', 'complex128 for a table of complex numbers').choices(DTYPES))
    .optionsGroup('Results:')
    .option('--json', 'print the result as JSON')
    .option('--out <folder>', 'write the values and vectors there')
    .addOption(new Option('--out-format <name>', 'of those files').choices(OUTPUT_FORMATS).default('csv'))
    .optionsGroup('Computing:')
    .option('--threads <count>', 'the most threads to use', Number);
  if (methods) added.addOption(new Option('--method <name>', 'the algorithm').choices([...new Set(methods)]));
  return added.action(() => perform(added, report));
}

function withIterativeFlags(added: Command): Command {
  return added
    .option('--tol <ratio>', 'with an iterative method, the largest residual relative to B', Number)
    .option('--iterations <count>', 'with an iterative method, the most to run', Number)
    .addOption(new Option('--preconditioner <name>', 'for an iterative method').choices(CHOICES.Preconditioning));
}

const plotOption = (what: string): Option => new Option('--plot <file.svg>', `draw ${what}`).helpGroup('Results:');

command(
  'eigh <file>',
  'eigenvalues of a symmetric or Hermitian matrix',
  'eigh stiffness.mtx -k 10 --mass mass.mtx --out modes',
  eighReport,
  [...CHOICES.EighMethod, ...EIGSH_METHODS],
)
  .option('-k <count>', 'find only this many, and keep a sparse matrix sparse', Number)
  .addOption(
    new Option('--which <end>', 'with -k, which ones; by default the smallest with --mass, else by magnitude').choices(
      CHOICES.Which,
    ),
  )
  .option('--sigma <value>', 'with -k, those nearest to this', Number)
  .option('--mass <file>', 'the matrix M of K·x = λ·M·x')
  .option('--tol <ratio>', 'with -k, the largest residual relative to the norm', Number)
  .addOption(new Option('--triangle <half>', 'read only this half').choices(['lower', 'upper']))
  .addOption(plotOption('the values'));
command(
  'eig <file>',
  'eigenvalues of any square matrix',
  'eig jacobian.npy --plot spectrum.svg',
  eigReport,
  CHOICES.SchurMethod,
)
  .option('-k <count>', 'find only this many, and keep a sparse matrix sparse', Number)
  .addOption(
    new Option('--which <end>', 'with -k, which ones; by default, those of largest magnitude').choices(EIGS_ENDS),
  )
  .option('--sigma <re[,im]>', 'with -k, those nearest to this point', point)
  .option('--mass <file>', 'with -k, the matrix B of A·x = λ·B·x')
  .option('--tol <ratio>', 'with -k, the largest residual relative to its value', Number)
  .addOption(plotOption('the values in the complex plane, with pseudospectral contours'));
command('svd <file>', 'singular values', 'svd ratings.mtx -k 10 --json', svdReport, [
  ...CHOICES.SvdMethod,
  ...SVDS_METHODS,
])
  .option('-k <count>', 'find only this many, by an iterative method', Number)
  .addOption(new Option('--which <end>', 'with -k, which ones').choices(['largest', 'smallest']))
  .option('--tol <ratio>', 'with -k, the largest residual relative to the norm', Number)
  .addOption(plotOption('a scree plot'));
command(
  'pca <file>',
  'principal components of a table with a row per sample',
  'pca iris.csv --label Species --plot iris.svg',
  pcaReport,
  CHOICES.PcaMethod,
)
  .option('-k <count>', 'how many components; below 1, the share of the variance to keep', Number)
  .option('--scale', 'give every column unit variance')
  .option('--no-center', 'do not subtract the means')
  .addOption(plotOption('the scores and a scree plot'))
  .addOption(
    new Option('--label <column>', 'colour the scores by this column; by default, the first with text')
      .argParser(columnList)
      .helpGroup('Results:'),
  );
command(
  'gsvd <a> <b>',
  'generalized singular values of a pair',
  'gsvd a.csv b.csv --out factors',
  gsvdReport,
  GSVD_METHODS,
).addOption(plotOption('the finite values'));
withIterativeFlags(
  command('solve <a> <b>', 'the solution of A·X = B', 'solve a.mtx b.csv --method cg', solveReport, SOLVE_METHODS),
).option('--restart <count>', 'with gmres, the directions that it keeps', Number);
withIterativeFlags(
  command(
    'lstsq <a> <b>',
    'the shortest X that minimizes ‖A·X − B‖',
    'lstsq design.csv y.csv --columns 1-4',
    lstsqReport,
    LSTSQ_METHODS,
  ),
)
  .option('--rcond <ratio>', 'the relative size below which a singular value counts as zero', Number)
  .option('--refine', 'refine the solution in doubled precision');
program
  .command('info')
  .description('versions, kernels and threads')
  .option('--json', 'print the result as JSON')
  .action(({ json }) => void process.stdout.write(render(infoReport(), json === true)));

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_USAGE;
  } else {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    const text = message.replace(/\boptions\.(\w+)/g, (_, name) => RENAMED_FLAGS.get(name) ?? `--${name}`);
    console.error(
      `eigenworks: ${text.startsWith(code) ? '' : `${code}: `}${text.split('\n').map(printable).join('\n')}`,
    );
    process.exitCode = code === 'ERR_INVALID_ARGUMENT' ? EXIT_USAGE : EXIT_FAILURE;
  }
}
