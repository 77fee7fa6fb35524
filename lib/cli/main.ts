#!/usr/bin/env node
import { Command, CommanderError, Option } from 'commander';
import { LinAlgError } from '../errors.js';
import { EIGS_ENDS } from '../low-rank/eigs.js';
import { EIGSH_METHODS, SVDS_METHODS } from '../low-rank/truncated.js';
import { printable } from '../matrix/format.js';
import { requireFromHere } from '../runtime/addon.js';
import { CHOICES } from '../runtime/operations.js';
import { LSTSQ_METHODS } from '../solve/lstsq.js';
import { SOLVE_METHODS } from '../solve/solve.js';
import { GSVD_METHODS } from '../svd/gsvd.js';
import { eigReport } from './eig.js';
import { eighReport } from './eigh.js';
import { addReadingFlags, columnList, inTermsOfFlags, oneColumn, plotOption, point, splitFlags } from './flags.js';
import { gsvdReport } from './gsvd.js';
import { infoReport } from './info.js';
import { pcaReport } from './pca.js';
import { regressReport } from './regress.js';
import { type Report, render } from './report.js';
import { lstsqReport, solveReport } from './solve.js';
import { svdReport } from './svd.js';
import { OUTPUT_FORMATS, Task } from './task.js';

const EXIT_FAILURE = 1;
const EXIT_USAGE = 2;
const EXIT_SIGNALS = { SIGINT: 130, SIGTERM: 143 } as const;

const program = new Command('eigenworks')
  .description(
    'Eigenvalues, SVD and least squares for tables and matrices in files: CSV, TSV, JSON, Parquet, Matrix Market, .npy or .npz, gzipped or not.\nA file named - is standard input.',
  )
  .version((requireFromHere('../../package.json') as { version: string }).version)
  .showHelpAfterError('(run with --help for usage)')
  .addHelpText(
    'after',
    `
Examples:
  eigenworks pca iris.csv --scale --plot iris.svg
  eigenworks regress mtcars.csv --response mpg --columns wt,hp
  eigenworks svd ratings.mtx.gz -k 10 --out factors
  cat a.csv | eigenworks eigh - --json

Exit codes: 0 done, 1 failed, 2 wrong arguments, 130 interrupted.`,
  )
  .exitOverride();

/** The first signal lets files be cleaned up. LAPACK cannot be interrupted, so the process is then ended by force. */
function watchSignals(controller: AbortController): void {
  for (const [name, code] of Object.entries(EXIT_SIGNALS)) {
    process.once(name, () => {
      process.exitCode = code;
      controller.abort(name);
    });
  }
}

type Reporter = (task: Task, files: string[], options: never) => Promise<Report>;

async function perform(command: Command, report: Reporter): Promise<void> {
  const { json, out, outFormat, plot, ...flags } = command.opts();
  const [reading, options] = splitFlags(flags);
  const controller = new AbortController();
  const task = new Task(controller.signal, reading);
  watchSignals(controller);
  let result: Report;
  try {
    result = await report(task, command.args, { ...options, ...task.control } as never);
    if (out !== undefined) await task.write(out, outFormat, result);
    if (plot !== undefined) await task.plot(plot, result);
  } catch (error) {
    throw error instanceof LinAlgError ? new LinAlgError(error.code, task.inputs.locate(error)) : error;
  } finally {
    task.close();
    if (controller.signal.aborted) {
      if (options.method === 'lapack') process.kill(process.pid, controller.signal.reason);
      process.exit();
    }
  }
  const [read, { notes, warnings }] = [task.inputs.report(), task];
  const lines = [
    ...warnings.map((text): [string, string] => ['warning', text]),
    ...result.lines,
    ...read.lines,
    ...notes,
  ];
  const fields = { ...result.json, ...read.json, ...(warnings.length > 0 && { warnings }) };
  process.stdout.write(render({ lines, json: fields }, json === true));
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
  addReadingFlags(added)
    .optionsGroup('Results:')
    .option('--json', 'print the result as JSON')
    .option('--out <folder>', 'write the values and vectors there')
    .addOption(new Option('--out-format <name>', 'of those files').choices(OUTPUT_FORMATS).default('csv'))
    .optionsGroup('Computing:')
    .option('--threads <count>', 'the most threads to use', Number);
  if (methods) added.addOption(new Option('--method <name>', 'the algorithm').choices([...new Set(methods)]));
  return added.action(() => perform(added, report));
}

function precisionOption(): Option {
  return new Option(
    '--precision <name>',
    'single keeps the numbers as floats: half the memory, and seven digits',
  ).choices(['double', 'single']);
}

function withIterativeFlags(added: Command): Command {
  return added
    .option('--tol <ratio>', 'with an iterative method, the largest residual relative to B', Number)
    .option('--iterations <count>', 'with an iterative method, the most to run', Number)
    .addOption(new Option('--preconditioner <name>', 'for an iterative method').choices(CHOICES.Preconditioning));
}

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
  .addOption(precisionOption())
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
  .addOption(precisionOption())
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
  .option('--whiten', 'scale the scores to unit variance')
  .option('--model <file>', 'apply the model.json that --out wrote, and fit none')
  .addOption(precisionOption())
  .addOption(plotOption('a biplot and a scree plot'))
  .addOption(
    new Option('--label <column>', 'colour the scores by this column; by default, the first whose text forms groups')
      .argParser(columnList)
      .helpGroup('Results:'),
  );
command(
  'regress <file>',
  'linear regression of one column on the others',
  'regress penguins.csv --response body_mass_g --columns flipper_length_mm,species --missing drop',
  regressReport,
)
  .requiredOption('--response <column>', 'the column to explain', oneColumn)
  .option(
    '--categories <list>',
    'columns of numbers to take as categories; text in --columns always is one',
    columnList,
  )
  .option('--weights <column>', "the column of the rows' weights", oneColumn)
  .option('--ridge <penalty>', 'on the squares of the coefficients', Number)
  .option('--no-intercept', 'fit no constant term')
  .addOption(plotOption('the residuals against the fitted values'));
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
    const text = inTermsOfFlags(message).replace('--label', program.args[0] === 'regress' ? '--categories' : '$&');
    console.error(
      `eigenworks: ${text.startsWith(code) ? '' : `${code}: `}${text.split('\n').map(printable).join('\n')}`,
    );
    process.exitCode = code === 'ERR_INVALID_ARGUMENT' ? EXIT_USAGE : EXIT_FAILURE;
  }
}
