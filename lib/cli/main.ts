#!/usr/bin/env node
import { Command, CommanderError, Option } from 'commander';
import { SCHUR_METHODS } from '../eigen/iteration.js';
import { EIGH_METHODS } from '../eigen/spectrum.js';
import { PCA_METHODS } from '../low-rank/pca.js';
import { SVDS_METHODS } from '../low-rank/truncated.js';
import { requireFromHere } from '../runtime/addon.js';
import { GSVD_METHODS } from '../svd/gsvd.js';
import { SVD_METHODS } from '../svd/triplets.js';
import { eigReport } from './eig.js';
import { eighReport } from './eigh.js';
import { gsvdReport } from './gsvd.js';
import { infoReport } from './info.js';
import { pcaReport } from './pca.js';
import { type Report, render } from './report.js';
import { lstsqReport, solveReport } from './solve.js';
import { svdReport } from './svd.js';

const EXIT_FAILURE = 1;
const EXIT_USAGE = 2;

const program = new Command('eigenworks')
  .description('Eigenvalues, SVD and least squares for matrices in files.')
  .version((requireFromHere('../../package.json') as { version: string }).version)
  .showHelpAfterError('(run with --help for usage)')
  .exitOverride();

/** Adds a command that prints a report. Its flags, `--json` aside, are the library's options of the same names. */
function command(
  usage: string,
  description: string,
  report: (files: string[], options: object) => Report | Promise<Report>,
): Command {
  const added = program.command(usage).description(description).option('--json', 'print the result as JSON');
  return added.action(async () => {
    const { json, ...options } = added.opts();
    process.stdout.write(render(await report(added.args, options), json === true));
  });
}

function computation(
  usage: string,
  description: string,
  methods: readonly string[],
  report: Parameters<typeof command>[2],
): Command {
  return command(usage, description, report)
    .addOption(new Option('--method <name>', 'the algorithm').choices(methods))
    .option('--threads <count>', 'the most threads to use', Number);
}

computation('eigh <file>', 'eigenvalues of a symmetric or Hermitian matrix', EIGH_METHODS, ([file], options) =>
  eighReport(file, options),
).addOption(new Option('--triangle <half>', 'read only this half').choices(['lower', 'upper']));
computation('eig <file>', 'eigenvalues of any square matrix', SCHUR_METHODS, ([file], options) =>
  eigReport(file, options),
);
computation('svd <file>', 'singular values', [...new Set([...SVD_METHODS, ...SVDS_METHODS])], ([file], options) =>
  svdReport(file, options),
)
  .option('-k <count>', 'find only this many, by an iterative method', Number)
  .addOption(new Option('--which <end>', 'with -k, which ones').choices(['largest', 'smallest']))
  .option('--tol <ratio>', 'with -k, the largest residual relative to the norm', Number);
computation('pca <file>', 'principal components of a table with a row per sample', PCA_METHODS, ([file], options) =>
  pcaReport(file, options),
)
  .option('-k <count>', 'how many components; below 1, the share of the variance to keep', Number)
  .option('--scale', 'give every column unit variance')
  .option('--no-center', 'do not subtract the means');
computation('gsvd <a> <b>', 'generalized singular values of a pair', GSVD_METHODS, ([a, b], options) =>
  gsvdReport(a, b, options),
);
command('solve <a> <b>', 'the solution of A·X = B', ([a, b]) => solveReport(a, b));
command('lstsq <a> <b>', 'the shortest X that minimizes ‖A·X − B‖', ([a, b], options) => lstsqReport(a, b, options))
  .option('--rcond <ratio>', 'the relative size below which a singular value counts as zero', Number)
  .option('--refine', 'refine the solution in doubled precision');
command('info', 'versions, kernels and threads', infoReport);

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
    console.error(`eigenworks: ${message.startsWith(code) ? message : `${code}: ${message}`}`);
    process.exitCode = code === 'ERR_INVALID_ARGUMENT' ? EXIT_USAGE : EXIT_FAILURE;
  }
}
