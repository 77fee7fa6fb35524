import { readFile } from 'node:fs/promises';
import { misuse } from '../errors.js';
import type { SetAside } from '../io/parser.js';
import { range } from '../io/select.js';
import { countsUp } from '../io/table/cells.js';
import { isIdName } from '../io/table/columns.js';
import { type PcaOptions, pca } from '../low-rank/pca.js';
import { PcaModel } from '../low-rank/pca-model.js';
import { formatNumber } from '../matrix/format.js';
import type { Matrix } from '../matrix/matrix.js';
import { columnName, type Input } from './inputs.js';
import { heading, listSome, type Report, timed, titleOf } from './report.js';
import type { Task } from './task.js';

const SHOWN = { components: 10, withLoadings: 3, loadings: 5, columns: 40 };
/** A column carries a component if it has this share of its squared loadings, and the component is of some weight. */
const CARRIED = { loadings: 0.9, variance: 0.1 };
/** More groups than this are no use as colours. */
const MAX_GROUPS = 12;

const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;

/** The features, by the size of their loadings. */
function leading(loadings: Float64Array): number[] {
  return range(0, loadings.length).sort((p, q) => Math.abs(loadings[q]) - Math.abs(loadings[p]));
}

function loadingLines({ components }: PcaModel, names: string[]): Report['lines'] {
  return range(0, Math.min(components.cols, SHOWN.withLoadings)).map((j) => {
    const loadings = components.col(j);
    const largest = leading(loadings).map((i) => `${names[i]} ${loadings[i].toFixed(3)}`);
    return [j === 0 ? 'loadings' : '', `PC${j + 1}: ${listSome(largest, SHOWN.loadings)}`];
  });
}

function varianceLines({ variances, explainedRatio }: PcaModel): Report['lines'] {
  let together = 0;
  const lines = Array.from(variances.subarray(0, SHOWN.components), (variance, j): [string, string] => {
    together += explainedRatio[j];
    const shares = [explainedRatio[j], together].map((share) => percent(share).padStart(7));
    return [`PC${j + 1}`, `${formatNumber(variance, 8).padEnd(14)}${shares.join('  ')}`];
  });
  if (variances.length > lines.length) lines.push(['', `… and ${variances.length - lines.length} more`]);
  return [['', 'variance        share   so far'], ...lines];
}

function findWarnings(
  { components, explainedRatio }: PcaModel,
  input: Input,
  names: string[],
  scaled: boolean,
): string[] {
  const { matrix, origin } = input;
  const exclusion = (i: number): string =>
    `--exclude ${/^[\p{L}_][\p{L}\d_.]*$/u.test(names[i]) ? names[i] : origin.columnOf(i) + 1}`;
  const warnings = new Map<number, string>();
  for (let j = 0; j < components.cols && explainedRatio[j] >= CARRIED.variance && components.rows > 1; j++) {
    const loadings = components.col(j);
    const [i] = leading(loadings);
    if (loadings[i] ** 2 < CARRIED.loadings) continue;
    const otherwise = scaled ? '' : ' If it only has larger units than the others, add --scale.';
    warnings.set(
      i,
      `${names[i]} alone carries PC${j + 1}, with ${percent(explainedRatio[j])} of the variance. If it is an id, a year or the like, add ${exclusion(i)}.${otherwise}`,
    );
  }
  for (const [i, name] of 'indptr' in matrix ? [] : (matrix.columnNames ?? []).entries()) {
    const x = matrix as Matrix;
    const isCounter =
      x.rows >= 20 &&
      Math.abs(x.get(0, i)) <= 1 &&
      x.get(1, i) === x.get(0, i) + 1 &&
      countsUp(Array.from(x.col(i), String));
    if (!warnings.has(i) && (isIdName(name) || isCounter))
      warnings.set(i, `${name} looks like an id and not a measurement. To leave it out, add ${exclusion(i)}.`);
  }
  return [...warnings.values()];
}

/** The column that `--label` names, or else the first whose text sorts the rows into a few groups. */
function colouring(setAside: SetAside[]): SetAside | undefined {
  const formsGroups = ({ reason, values = [] }: SetAside): boolean => {
    const { size } = new Set(values);
    return reason === 'text' && size > 1 && size < values.length && size <= MAX_GROUPS;
  };
  return setAside.find(({ reason }) => reason === 'label') ?? setAside.find(formsGroups);
}

function describe(input: Input, model: PcaModel, scores: Matrix, names: string[], seconds: number): Report {
  const { file, matrix: x } = input;
  const { components, variances, explainedRatio, mean, scale, method, whiten } = model;
  const columnNames = Array.from(variances, (_, j) => `PC${j + 1}`);
  const { setAside = [], rowNames } = x;
  const labels = setAside.flatMap(({ name, values }) => (values && values !== rowNames ? { name, values } : []));
  return {
    lines: [
      ...heading(file, x, method, seconds),
      ['columns', listSome(names, SHOWN.columns)],
      ...loadingLines(model, names),
      ...varianceLines(model),
    ],
    json: {
      rows: x.rows,
      cols: x.cols,
      method,
      seconds,
      variances,
      explainedRatio,
      mean,
      scale,
      whiten,
      names: model.names,
    },
    files: { scores: Object.assign(scores, { columnNames, rowNames, labels }) },
    charts: ({ biplot, scree }) => [
      biplot(titleOf('Principal components', file), {
        scores,
        components,
        variances,
        explainedRatio,
        names,
        rowNames,
        label: colouring(setAside),
      }),
      scree(
        'Explained variance',
        'share of the variance, %',
        explainedRatio.map((share) => 100 * share),
        'component',
      ),
    ],
  };
}

async function appliedReport(task: Task, file: string, path: string, options: PcaOptions): Promise<Report> {
  const fitting =
    ['k', 'scale', 'whiten', 'method'].find((flag) => flag in options) ?? (options.center ? '' : 'no-center');
  if (fitting)
    throw misuse(`${fitting === 'k' ? '-' : '--'}${fitting} is for fitting a model, but --model applies one.`);
  const model = PcaModel.fromJSON(await readFile(path, 'utf8'));
  const x = await task.read(file, 'as-stored');
  const [scores, seconds] = await timed(() =>
    model.transform(x, { ...task.control, threads: options.threads, precision: options.precision }),
  );
  const names = range(0, model.mean.length).map((j) => model.names?.[j] || `column ${j + 1}`);
  const report = describe(task.inputs.all[0], model, scores, names, seconds);
  const isByName = model.names?.some((name) => x.columnNames?.includes(name));
  if (model.names && !isByName)
    task.warnings.push(`${file} has none of the model's column names, so its columns were taken in their order.`);
  report.lines.splice(1, 0, ['model', path]);
  return { ...report, json: { ...report.json, scores: scores.toArray() } };
}

export async function pcaReport(
  task: Task,
  [file]: string[],
  { model: path, ...options }: PcaOptions & { model?: string },
): Promise<Report> {
  if (path !== undefined) return appliedReport(task, file, path, options);
  const x = await task.read(file, 'as-stored');
  const [model, seconds] = await timed(() => pca(x, options));
  const [input] = task.inputs.all;
  const names = range(0, x.cols).map((j) => columnName(input, j));
  task.warnings.push(...findWarnings(model, input, names, options.scale === true));
  const report = describe(input, model, model.scores, names, seconds);
  const { variances, explainedRatio, mean, components } = model;
  const columnNames = Array.from(variances, (_, j) => `PC${j + 1}`);
  return {
    ...report,
    files: {
      variances,
      explainedRatio,
      mean,
      components: Object.assign(components, { columnNames, rowNames: x.columnNames }),
      ...report.files,
    },
    documents: { 'model.json': () => JSON.stringify(model) },
  };
}
