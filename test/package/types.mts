// Compiled against the installed declarations: real input gives real result types.
import {
  ComplexMatrix,
  ComplexSparseMatrix,
  eigh,
  eighSync,
  eigSync,
  eigshSync,
  eigsSync,
  eigvalsSync,
  expmSync,
  type Float32Matrix,
  IncrementalLeastSquares,
  IncrementalPca,
  lstsqSync,
  Matrix,
  matmulSync,
  pcaSync,
  pseudospectrumSync,
  qzSync,
  readBatches,
  readBatchesSync,
  readMatrix,
  readMatrixSync,
  regress,
  SparseMatrix,
  solve,
  solveSylvesterSync,
  solveSync,
  svdSync,
  svdsSync,
} from 'eigenworks';
import * as batch from 'eigenworks/batch';
import { Cluster } from 'eigenworks/cluster';

const data = new Float64Array(2);
export const real: Matrix[] = [
  (await eigh([[1]])).vectors,
  eighSync({ data, rows: 1, cols: 1 }).vectors,
  matmulSync([[1]], [[1]]).T,
  expmSync([[1]]),
  qzSync([[1]], [[1]]).s,
  solveSylvesterSync([[1]], [[1]], [[1]]),
  (await new Cluster().svd([[1]])).u,
];
export const path: string = (await new Cluster().eigh('a.npy', { out: 'modes' })).vectors;
export const complex: ComplexMatrix[] = [
  eighSync({ data, rows: 1, cols: 1, dtype: 'complex128' }).vectors,
  eighSync([[{ re: 1, im: 0 }]]).vectors,
  matmulSync([[1]], new ComplexMatrix([[1]])),
  qzSync([[1]], new ComplexMatrix([[1]])).z,
  solveSylvesterSync([[1]], new ComplexMatrix([[1]]), [[1]]),
];
export const denominators: Float64Array[] = [eigSync([[1]], { b: [[1]] }).beta, eigvalsSync([[1]], { b: [[1]] }).beta];
// @ts-expect-error A file may hold either kind.
export const either: Matrix = eighSync(readMatrixSync('a.mtx')).vectors;
export const stated: [Matrix, ComplexMatrix, Matrix[]] = [
  readMatrixSync('a.csv', { dtype: 'float64' }),
  await readMatrix('a.csv', { dtype: 'complex128' }),
  [...readBatchesSync('a.csv', { dtype: 'float64', summaries: 'keep' })],
];

const table = await readMatrix('a.csv', { format: 'csv', missing: 'drop', exclude: ['id'] });
export const narrowed: number[] = [
  table.get(0, 0) * 2,
  lstsqSync(table, table.col(0)).x[0],
  (await regress(table, table.col(0))).predict(table)[0],
  (await readMatrix('a.mtx', { sparse: true })).indptr[0],
];
await new IncrementalPca(2, { k: 1 }).addBatches(readBatches('a.csv'));
for await (const batch of readBatches('a.parquet', { format: 'parquet' }))
  await new IncrementalLeastSquares(2).addRows(batch, batch.col(0));

const [sparse, complexSparse] = [SparseMatrix.identity(2), ComplexSparseMatrix.identity(2)];
export const ofSparse: [Matrix, ComplexMatrix] = [svdsSync(sparse).u, svdsSync(complexSparse).u];
export const realSparse: SparseMatrix[] = [sparse.sub(sparse.scale(2)).T];
export const widened: ComplexSparseMatrix[] = [
  sparse.add(complexSparse),
  sparse.scale({ re: 0, im: 1 }),
  complexSparse.sub(sparse).H,
  readMatrixSync('a.mtx', { sparse: true, dtype: 'complex128' }),
];
export const products: [SparseMatrix, ComplexSparseMatrix, ComplexMatrix] = [
  matmulSync(sparse, sparse, { sparse: true }),
  matmulSync(sparse, complexSparse, { sparse: true }),
  matmulSync(sparse, complexSparse, { sparse: false }),
];
export const iterated: Float64Array[] = [
  solveSync(sparse, data, { method: 'cg', preconditioner: (r) => [r.get(0, 0), 0] }),
  solveSync(complexSparse, data, { method: 'gmres', preconditioner: (r) => [r.get(0, 0).re, 0] }).re,
  await solve({ rows: 2, cols: 2, apply: async (x) => x.col(0) }, data, { method: 'minres' }),
  solveSync({ rows: 2, cols: 2, dtype: 'complex128', apply: (x: ComplexMatrix) => x }, data, { method: 'cg' }).im,
  lstsqSync({ rows: 2, cols: 2, apply: (x) => x, applyAdjoint: (x) => x }, data, { method: 'lsmr' }).x,
];
export const rank: number = lstsqSync(sparse, data).rank;
// @ts-expect-error LSMR learns no rank.
lstsqSync(sparse, data, { method: 'lsmr' }).rank;

export const modes: [Matrix, Matrix, ComplexMatrix, ComplexMatrix, boolean] = [
  eigshSync(sparse, { b: sparse, sigma: 1, start: data }).vectors,
  eigshSync({ rows: 2, cols: 2, apply: (x) => x }).vectors,
  eigshSync(complexSparse, { b: sparse }).vectors,
  eigsSync(sparse, { sigma: { re: 0, im: 1 } }).vectors,
  eigshSync(sparse, { subset: { value: [0, 1] } }).certified,
];
// @ts-expect-error A complex mass makes the modes complex.
export const massive: Matrix = eigshSync(sparse, { b: complexSparse }).vectors;
export const route: 'sparse-lu' = pseudospectrumSync(sparse, { sparse: true, points: 2 }).method;

const [one, unit] = [Matrix.identity(2), ComplexMatrix.identity(2)];
export const everyday: [Matrix, ComplexMatrix, ComplexMatrix, number, Float64Array, Float64Array] = [
  one.add(one).sub(Matrix.diag(data)).scale(2),
  one.add(unit),
  unit.H.scale(2),
  one.trace(),
  one.packed('row'),
  matmulSync(one, data),
];
export const stacked: [Matrix, Float64Array, Matrix, number[]] = [
  batch.eighSync([one]).vectors.at(0),
  (await batch.det({ data, count: 2, rows: 1, cols: 1 })).values,
  batch.solveSync([one], data).x.at(0),
  batch.invSync([unit], { onFailure: 'nan' }).failed.slice(),
];
// @ts-expect-error A complex stack has complex items.
export const item: Matrix = batch.invSync([unit]).x.at(0);

const floats = { data: new Float32Array(4), rows: 2, cols: 2 };
const single = { precision: 'single' } as const;
export const narrow: Float32Matrix[] = [
  (await eigh(floats, { precision: 'single' })).vectors,
  svdSync(floats, single).u,
  svdsSync(floats, { k: 1, precision: 'single' }).v,
  eigshSync(floats, single).vectors,
  matmulSync(floats, floats, single),
  pcaSync(floats, single).scores,
  pcaSync(floats).transformSync(floats, single),
  new IncrementalPca(2, { k: 1, precision: 'single' }).modelSync().components,
  readMatrixSync('a.npy', single),
  batch.eighSync([floats], single).vectors.at(0),
];
export const narrowValues: Float32Array[] = [
  eighSync(floats, single).values,
  batch.svdvalsSync([floats], single).values,
];
const untyped = JSON.parse('{}');
export const wide: Float64Array[] = [
  eighSync(floats).values,
  eighSync(floats, untyped).values,
  svdSync(floats, untyped).s,
  svdsSync(floats, untyped).s,
  pcaSync(floats, untyped).variances,
  batch.svdvalsSync([floats], untyped).values,
];
// @ts-expect-error Single precision gives floats.
export const mistaken: Float64Array = svdSync(floats, single).s;
