// Generated from native/binding/operations/, which also explains the fields. Do not edit: run `npm run operations`.

/** Floats if they are entries of a matrix whose dtype is 'float32', and doubles otherwise. The addon checks which. */
export type Reals = Float64Array | Float32Array;

export const CHOICES = {
  DType: ['float64', 'complex128', 'float32'],
  Order: ['col', 'row'],
  Triangle: ['both', 'lower', 'upper'],
  EighReduction: ['auto', 'one-stage', 'two-stage'],
  EighMethod: ['auto', 'qr', 'dc', 'mrrr', 'bisection', 'jacobi', 'lapack'],
  HermitianStorage: ['dense', 'pencil', 'band', 'tridiagonal'],
  SchurMethod: ['auto', 'multishift', 'extended', 'lapack'],
  MatrixFunction: ['expm', 'sqrtm', 'logm'],
  SvdMethod: ['auto', 'qr', 'dc', 'mrrr', 'bisection', 'jacobi', 'block-jacobi', 'lapack'],
  SvdReduction: ['auto', 'one-stage', 'two-stage', 'one-sided'],
  JacobiPreconditioner: ['none', 'qr', 'qr-lq'],
  GsvdMethod: ['cs', 'hari-zimmermann', 'lapack'],
  ProductMethod: ['householder', 'givens'],
  BandStructure: ['general', 'unpivoted', 'positive-definite'],
  Structure: ['auto', 'positive-definite', 'symmetric', 'general'],
  Ordering: ['auto', 'amd', 'dissection', 'natural'],
  TruncatedMethod: [
    'randomized',
    'block-krylov',
    'lanczos',
    'block-lanczos',
    'subspace',
    'trace-min',
    'davidson',
    'nystrom',
  ],
  Which: ['largest', 'smallest', 'magnitude'],
  Acceleration: ['none', 'chebyshev', 'ritz-shifts', 'both'],
  Correction: ['diagonal', 'jacobi-davidson', 'incomplete'],
  Inversion: ['never', 'always', 'first', 'last'],
  Verdict: ['trusted', 'large-residual', 'no-digits', 'incomplete'],
  Region: ['smallest', 'largest', 'magnitude', 'nearest', 'interval'],
  Extremity: ['magnitude', 'largest-real', 'smallest-real', 'nearest'],
  PcaMethod: ['auto', 'svd', 'covariance', 'block-lanczos'],
  UpdateMethod: ['skl', 'geninc', 'urv', 'bidiagonal'],
  Preconditioning: ['none', 'diagonal', 'incomplete'],
  LinearMethod: ['cg', 'minres', 'gmres', 'lsmr'],
  LinearVerdict: ['converged', 'exhausted', 'stalled', 'rounding'],
  Routine: ['eigh', 'eigvalsh', 'eig', 'svd', 'svdvals', 'solve', 'lstsq', 'inv', 'det', 'cholesky', 'qr', 'matmul'],
} as const;

export type Choice<Name extends keyof typeof CHOICES> = (typeof CHOICES)[Name][number];

export interface DenseInput {
  data: Reals;
  rows: number;
  cols: number;
  order: Choice<'Order'>;
}

export interface SubsetBounds {
  from: number;
  to: number;
  low: number;
  high: number;
}

export interface EighSettings {
  method: Choice<'EighMethod'>;
  vectors: boolean;
  subset: SubsetBounds;
}

export interface EighReport {
  method: Choice<'EighMethod'>;
  count?: number | undefined;
  rescued?: number | undefined;
  vectors?: Float64Array | undefined;
}

export interface Workspace {
  doubles: number;
  rows: number;
  cols: number;
}

export interface SchurSettings {
  method: Choice<'SchurMethod'>;
  permute: boolean;
  pattern: string;
  rotatorDeflation: boolean;
  earlyDeflation: boolean;
  middleDeflation: boolean;
}

export interface SplitValues {
  re: Reals;
  im: Reals;
}

export interface SchurReport {
  method: Choice<'SchurMethod'>;
  sweeps: number;
  shifts: number;
  deflations: number;
  earlyDeflations: number;
  middleDeflations: number;
}

export interface PencilForm {
  s: DenseInput;
  t: DenseInput;
  q: Reals;
  z: Reals;
}

export interface QzSettings {
  method: Choice<'SchurMethod'>;
  permute: boolean;
  earlyDeflation: boolean;
}

export interface PencilSpectrum {
  values: SplitValues;
  alpha: SplitValues;
  beta: Reals;
}

export interface SvdSettings {
  method: Choice<'SvdMethod'>;
  reduction: Choice<'SvdReduction'>;
  precondition: Choice<'JacobiPreconditioner'>;
  blocks: number;
  vectors: boolean;
  full: boolean;
  subset: SubsetBounds;
}

export interface SvdRoom {
  values: Reals;
  u?: Reals | undefined;
  v?: Reals | undefined;
}

export interface SvdReport {
  method: Choice<'SvdMethod'>;
  exponent?: number | undefined;
  count?: number | undefined;
  rescued?: number | undefined;
  steps?: number | undefined;
  u?: Float64Array | undefined;
  v?: Float64Array | undefined;
}

export interface GsvdSettings {
  method: Choice<'GsvdMethod'>;
  tolA?: number | undefined;
  tolB?: number | undefined;
  vectors: boolean;
  full: boolean;
}

export interface DeterminantReport {
  re: number;
  im: number;
  mantissa: number;
  exponent: number;
}

export interface BandInput {
  n: number;
  below: number;
  above: number;
  structure: Choice<'BandStructure'>;
  partitions: number;
  diagonals: readonly (Reals | undefined)[];
}

export interface StoredInput {
  data: Reals;
  rows: number;
  cols: number;
  order: Choice<'Order'>;
  indptr?: Int32Array | undefined;
  indices?: Int32Array | undefined;
  largest: number;
}

export interface PackedTriangle {
  order: number;
  data: Reals;
}

export interface QrState {
  rows: number;
  cols: number;
  sides: number;
  r: Reals;
  q?: Reals | undefined;
  d: Reals;
}

export interface QrChange {
  from: QrState;
  to: QrState;
  at: number;
}

export interface CallbackInput {
  callee: number;
  exchange?: Reals | undefined;
}

export interface OperatorInput {
  stored: StoredInput;
  callback: CallbackInput;
  rounding: number;
  floats?: Reals | undefined;
  rough: boolean;
}

export interface TruncatedSettings {
  k: number;
  method: Choice<'TruncatedMethod'>;
  which: Choice<'Which'>;
  tolerance: number;
  iterations?: number | undefined;
  oversample: number;
  seed: number;
  acceleration: Choice<'Acceleration'>;
  correction: Choice<'Correction'>;
  choosesBlock: boolean;
}

export interface TruncatedReport {
  method: Choice<'TruncatedMethod'>;
  verdict: Choice<'Verdict'>;
  error: number;
  passes: number;
  values: Float64Array;
  residuals: Float64Array;
  v: Float64Array;
}

export interface EigenproblemInput {
  a: OperatorInput;
  b: OperatorInput;
  hasB: boolean;
  start: DenseInput;
  memory: number;
}

export interface PcaSettings {
  count: number;
  share: number;
  center: boolean;
  scale: boolean;
  method: Choice<'PcaMethod'>;
  seed: number;
  single: boolean;
}

export interface Centring {
  own: Reals;
  pull: Reals;
}

export interface PseudospectrumInput {
  t: DenseInput;
  a: OperatorInput;
  valuesRe: Reals;
  valuesIm: Reals;
  tolerance: number;
  memory: number;
}

export interface LinearSettings {
  method: Choice<'LinearMethod'>;
  tolerance: number;
  iterations: number;
  restart: number;
}

export interface StackInput {
  data: Reals;
  rows: number;
  cols: number;
  order: Choice<'Order'>;
  single: boolean;
}

export interface Operations {
  checkFinite(input: { dtype: 'float64' | 'complex128' | 'float32'; label: string; a: DenseInput }): {
    largest: number;
  };
  checkHermitian(input: {
    dtype: 'float64' | 'complex128' | 'float32';
    label: string;
    a: DenseInput;
    triangle: Choice<'Triangle'>;
    rounding: number;
  }): { largest: number };
  isHermitian(input: { dtype: 'float64' | 'complex128'; a: DenseInput }): { hermitian: boolean };
  makeHermitian(input: { dtype: 'float64' | 'complex128'; a: DenseInput }): undefined;
  loadHermitian(input: {
    dtype: 'float64' | 'complex128' | 'float32';
    a: DenseInput;
    triangle: Choice<'Triangle'>;
    work: Reals;
  }): undefined;
  copy(input: { dtype: 'float64' | 'complex128' | 'float32'; from: DenseInput; to: Reals }): undefined;
  place(input: { from: DenseInput; to: DenseInput; firstColumn: number }): undefined;
  matmul(input: {
    dtype: 'float64' | 'complex128' | 'float32';
    a: DenseInput;
    b: DenseInput;
    largestA: number;
    largestB: number;
    c: Reals;
  }): undefined;
  qr(input: {
    dtype: 'float64' | 'complex128';
    a: DenseInput;
    largest: number;
    pivoting: boolean;
    full: boolean;
    q: Reals;
    r: Reals;
  }): { order?: Float64Array | undefined };
  lu(input: { dtype: 'float64' | 'complex128'; a: DenseInput; largest: number; u: Reals }): { order: Float64Array };
  cholesky(input: { dtype: 'float64' | 'complex128'; a: DenseInput }): undefined;
  eigh(input: {
    dtype: 'float64' | 'complex128' | 'float32';
    a: DenseInput;
    largest: number;
    b?: Reals | undefined;
    reduction: Choice<'EighReduction'>;
    settings: EighSettings;
    values: Reals;
  }): EighReport;
  eighBanded(input: {
    dtype: 'float64' | 'complex128';
    lower: DenseInput;
    settings: EighSettings;
    values: Reals;
    vectors?: Reals | undefined;
  }): EighReport;
  eighTridiagonal(input: { d: Reals; e: Reals; settings: EighSettings; vectors?: Reals | undefined }): EighReport;
  eighWorkspace(input: {
    dtype: Choice<'DType'>;
    n: number;
    storage: Choice<'HermitianStorage'>;
    width: number;
    settings: EighSettings;
  }): Workspace;
  hessenberg(input: { dtype: 'float64' | 'complex128'; a: DenseInput; q: Reals }): undefined;
  schur(input: {
    dtype: 'float64' | 'complex128';
    a: DenseInput;
    z: Reals;
    settings: SchurSettings;
    values: SplitValues;
  }): SchurReport;
  sortSchur(input: { dtype: 'float64' | 'complex128'; t: DenseInput; z: Reals; flags: Reals; values: SplitValues }): {
    selected: number;
  };
  eig(input: {
    dtype: 'float64' | 'complex128';
    a: DenseInput;
    scale: boolean;
    real: boolean;
    settings: SchurSettings;
    values: SplitValues;
    right?: Reals | undefined;
    left?: Reals | undefined;
    conditions?: Reals | undefined;
  }): SchurReport;
  qz(input: {
    dtype: 'float64' | 'complex128';
    form: PencilForm;
    settings: QzSettings;
    spectrum: PencilSpectrum;
  }): SchurReport;
  sortQz(input: { dtype: 'float64' | 'complex128'; form: PencilForm; flags: Reals; spectrum: PencilSpectrum }): {
    selected: number;
  };
  eigPencil(input: {
    dtype: 'float64' | 'complex128';
    a: DenseInput;
    b: DenseInput;
    scale: boolean;
    settings: QzSettings;
    spectrum: PencilSpectrum;
    right?: Reals | undefined;
    left?: Reals | undefined;
  }): SchurReport;
  matrixFunction(input: {
    dtype: 'float64' | 'complex128';
    which: Choice<'MatrixFunction'>;
    a: DenseInput;
    out: Reals;
  }): undefined;
  solveSylvester(input: {
    dtype: 'float64' | 'complex128';
    a: DenseInput;
    c: DenseInput;
    b?: Reals | undefined;
    discrete: boolean;
  }): undefined;
  polar(input: { dtype: 'float64' | 'complex128'; a: DenseInput; u: Reals; p: Reals }): undefined;
  svd(input: {
    dtype: 'float64' | 'complex128' | 'float32';
    a: DenseInput;
    largest: number;
    transposed: boolean;
    settings: SvdSettings;
    room: SvdRoom;
  }): SvdReport;
  svdBidiagonal(input: { d: Reals; e: Reals; settings: SvdSettings; room: SvdRoom }): SvdReport;
  svdWorkspace(input: {
    dtype: Choice<'DType'>;
    rows: number;
    cols: number;
    bidiagonal: boolean;
    settings: SvdSettings;
  }): Workspace;
  fixSigns(input: { leader: DenseInput; follower: DenseInput }): undefined;
  gsvd(input: { dtype: 'float64' | 'complex128'; a: DenseInput; b: DenseInput; settings: GsvdSettings }): {
    method: Choice<'GsvdMethod'>;
    k: number;
    alpha: Float64Array;
    beta: Float64Array;
    values: Float64Array;
    u: Float64Array;
    v: Float64Array;
    x: Float64Array;
  };
  gsvdWorkspace(input: {
    dtype: Choice<'DType'>;
    rowsA: number;
    rowsB: number;
    cols: number;
    settings: GsvdSettings;
  }): Workspace;
  productSvd(input: {
    dtype: 'float64' | 'complex128';
    sizes: Int32Array;
    inverted: Int32Array;
    packed: Reals;
    k: number;
    refine: boolean;
  }): {
    method: Choice<'ProductMethod'>;
    stages: number;
    s: Float64Array;
    logS: Float64Array;
    u: Float64Array;
    v: Float64Array;
  };
  solve(input: { dtype: 'float64' | 'complex128'; a: DenseInput; b: DenseInput }): undefined;
  invert(input: { dtype: 'float64' | 'complex128'; a: DenseInput; x: Reals }): undefined;
  determinant(input: { dtype: 'float64' | 'complex128'; a: DenseInput }): DeterminantReport;
  solveBanded(input: { dtype: 'float64' | 'complex128'; band: BandInput; b: DenseInput }): undefined;
  factorBanded(input: { dtype: 'float64' | 'complex128'; band: BandInput }): { partitions: number; handle: object };
  solveFactored(input: { dtype: 'float64' | 'complex128'; handle: object; b: DenseInput }): undefined;
  bandWorkspace(input: { dtype: Choice<'DType'>; n: number; below: number; above: number }): Workspace;
  solveSparse(input: { dtype: 'float64' | 'complex128'; a: StoredInput; b: DenseInput; memory: number }): undefined;
  sparseDeterminant(input: { dtype: 'float64' | 'complex128'; a: StoredInput; memory: number }): DeterminantReport;
  sparseLstsq(input: {
    dtype: 'float64' | 'complex128';
    a: StoredInput;
    b: DenseInput;
    rcond: number;
    scale: boolean;
    refine: boolean;
    memory: number;
    x: Reals;
    residualNorms: Reals;
  }): { rank: number; expanded: boolean };
  factorize(input: {
    dtype: 'float64' | 'complex128';
    a: StoredInput;
    structure: Choice<'Structure'>;
    ordering: Choice<'Ordering'>;
    rounding: number;
    memory: number;
    earlier?: object | undefined;
  }): {
    structure: Choice<'Structure'>;
    ordering?: Choice<'Ordering'> | undefined;
    entries: number;
    determinant: DeterminantReport;
    inertia?: { negative: number; zero: number; positive: number } | undefined;
    handle: object;
  };
  solveWithFactor(input: {
    dtype: 'float64' | 'complex128';
    handle: object;
    adjoint: boolean;
    b: DenseInput;
  }): undefined;
  lstsq(input: {
    dtype: 'float64' | 'complex128';
    a: DenseInput;
    b: DenseInput;
    rcond: number;
    scale: boolean;
    refine: boolean;
    x: Reals;
    residualNorms: Reals;
  }): { rank: number };
  regress(input: {
    x: DenseInput;
    y: Reals;
    weights?: Reals | undefined;
    intercept: boolean;
    ridge: number;
    coefficients: Reals;
    standardErrors: Reals;
    sizes: Reals;
    residuals: Reals;
  }): { rank: number; samples: number; degreesOfFreedom: number; residualNorm: number; totalNorm: number };
  fit(input: {
    both: DenseInput;
    n: number;
    rcond: number;
    x: Reals;
    residualNorms: Reals;
    spreads?: Reals | undefined;
  }): { rank: number; norm: number; condition: number };
  triangularize(input: { a: DenseInput; r: Reals }): undefined;
  packedLength(input: { order: number }): { length: number };
  absorb(input: { packed: PackedTriangle; batch: DenseInput }): undefined;
  unpack(input: { packed: PackedTriangle; square: Reals }): undefined;
  copyColumns(input: { packed: PackedTriangle; columns: Reals; saves: boolean }): undefined;
  startQr(input: { both: DenseInput; to: QrState }): undefined;
  insertRows(input: { change: QrChange; both: Reals }): undefined;
  removeRows(input: { change: QrChange }): undefined;
  insertColumns(input: { change: QrChange; columns: Reals }): undefined;
  removeColumns(input: { change: QrChange }): undefined;
  svds(input: {
    dtype: 'float64' | 'complex128';
    a: OperatorInput;
    settings: TruncatedSettings;
    inversion: Choice<'Inversion'>;
    isNamed: boolean;
    estimateError: boolean;
  }): { search: TruncatedReport; u: Float64Array; inverted: boolean; errorEstimate?: number | undefined };
  eigsh(input: {
    dtype: 'float64' | 'complex128';
    problem: EigenproblemInput;
    settings: TruncatedSettings;
    triangle: Choice<'Triangle'>;
    region: Choice<'Region'>;
    sigma: number;
    low: number;
    high: number;
    inversion: Choice<'Inversion'>;
  }): { search: TruncatedReport; inverted: boolean; certified: boolean };
  truncatedWorkspace(input: { rows: number; cols: number; settings: TruncatedSettings }): Workspace;
  eigs(input: {
    dtype: 'float64' | 'complex128';
    problem: EigenproblemInput;
    k: number;
    extremity: Choice<'Extremity'>;
    sigmaRe: number;
    sigmaIm: number;
    tolerance: number;
    iterations?: number | undefined;
    seed: number;
  }): {
    verdict: Choice<'Verdict'>;
    error: number;
    passes: number;
    values: Float64Array;
    vectors: Float64Array;
    residuals: Float64Array;
  };
  eigsWorkspace(input: { dtype: Choice<'DType'>; order: number; k: number }): Workspace;
  pca(input: {
    dtype: 'float64' | 'float32';
    x: StoredInput;
    settings: PcaSettings;
    mean: Reals;
    scale: Reals;
    scores?: Reals | undefined;
    floatScores?: Reals | undefined;
  }): {
    method: Choice<'PcaMethod'>;
    deviations: Float64Array;
    explainedRatio: Float64Array;
    components: Float64Array;
    scores?: Float64Array | undefined;
    floatScores?: Float32Array | undefined;
  };
  pcaWorkspace(input: { rows: number; cols: number; settings: PcaSettings }): Workspace;
  pcaTransform(input: {
    dtype: 'float64' | 'float32';
    x: StoredInput;
    mean: Reals;
    scale: Reals;
    components: DenseInput;
    scores?: Reals | undefined;
    floatScores?: Reals | undefined;
  }): undefined;
  pcaScores(input: { sample: Reals; mean: Reals; scale: Reals; components: DenseInput; scores: Reals }): {
    finite: boolean;
  };
  findCentring(input: {
    dtype: 'float64' | 'float32';
    samples: DenseInput;
    seen: number;
    mean: Reals;
    centring: Centring;
  }): undefined;
  loadCentred(input: { dtype: 'float64' | 'float32'; samples: DenseInput; centring: Centring; centred: Reals }): {
    length: number;
  };
  updateDominant(input: {
    q: DenseInput;
    r: DenseInput;
    columns: DenseInput;
    method: Choice<'UpdateMethod'>;
    maxRank: number;
    threshold: number;
    block: number;
    rightVectors: boolean;
  }): {
    rank: number;
    largestDropped: number;
    allDropped: number;
    q: Float64Array;
    r: Float64Array;
    link: Float64Array;
  };
  pseudospectrumGrid(input: {
    dtype: 'float64' | 'complex128';
    source: PseudospectrumInput;
    re: Reals;
    im: Reals;
    sigma: Reals;
  }): undefined;
  pseudospectrumContours(input: {
    dtype: 'float64' | 'complex128';
    source: PseudospectrumInput;
    level: number;
    step: number;
  }): { lengths: Float64Array; points: Float64Array };
  copyIndices(input: { from: Int32Array; to: Int32Array; max: number; ascending: boolean }): { fit: boolean };
  sparseTimesDense(input: {
    dtype: 'float64' | 'complex128';
    a: StoredInput;
    adjoint: boolean;
    x: DenseInput;
    y: Reals;
  }): undefined;
  countSparseProduct(input: {
    dtype: 'float64' | 'complex128';
    a: StoredInput;
    b: StoredInput;
    most: number;
    indptr: Int32Array;
  }): { fits: boolean };
  sparseTimesSparse(input: {
    dtype: 'float64' | 'complex128';
    a: StoredInput;
    b: StoredInput;
    indptr?: Int32Array | undefined;
    indices?: Int32Array | undefined;
    c: Reals;
  }): undefined;
  solveIteratively(input: {
    dtype: 'float64' | 'complex128';
    a: OperatorInput;
    preconditioning: Choice<'Preconditioning'>;
    preconditioner: CallbackInput;
    settings: LinearSettings;
    b: DenseInput;
    x: Reals;
    residualNorms: Reals;
  }): { verdict: Choice<'LinearVerdict'>; iterations: number; error: number };
  linearWorkspace(input: {
    dtype: Choice<'DType'>;
    rows: number;
    cols: number;
    settings: LinearSettings;
    preconditioned: boolean;
  }): Workspace;
  scanRows(input: {
    text: Uint8Array;
    delimiter: number;
    decimalMark: number;
    isTable: boolean;
    allowsGaps: boolean;
    roles: Int32Array;
    slots: Int32Array;
    starts: Int32Array;
    plain: Int32Array;
    texts: Int32Array;
    numbers: Reals;
  }): { lines: number };
  sortByRows(input: {
    dtype: 'float64' | 'complex128';
    rows: number;
    cols: number;
    places: readonly Int32Array[];
    values: readonly Reals[];
    indptr: Int32Array;
    indices: Int32Array;
    data: Reals;
  }): undefined;
  expectWrites(input: { bytes: Uint8Array }): undefined;
  solveStack(input: {
    dtype: 'float64' | 'complex128' | 'float32';
    routine: Choice<'Routine'>;
    triangle: Choice<'Triangle'>;
    rounding: number;
    rcond: number;
    throws: boolean;
    count: number;
    a: StackInput;
    b: StackInput;
    results: readonly Reals[];
  }): { failed: Float64Array; inLanes: boolean; method: number };
}

export type OperationName = keyof Operations;
export type Input<Name extends OperationName> = Parameters<Operations[Name]>[0];
export type Report<Name extends OperationName> = ReturnType<Operations[Name]>;

/** The arguments of each operation, in the order in which the addon reads them. */
export const ARGUMENTS: { readonly [Name in OperationName]: (input: Input<Name>) => unknown[] } = {
  checkFinite: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.label,
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
  ],
  checkHermitian: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.label,
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    CHOICES.Triangle.indexOf(x.triangle),
    x.rounding,
  ],
  isHermitian: (x) => [CHOICES.DType.indexOf(x.dtype), x.a.data, x.a.rows, x.a.cols, CHOICES.Order.indexOf(x.a.order)],
  makeHermitian: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
  ],
  loadHermitian: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    CHOICES.Triangle.indexOf(x.triangle),
    x.work,
  ],
  copy: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.from.data,
    x.from.rows,
    x.from.cols,
    CHOICES.Order.indexOf(x.from.order),
    x.to,
  ],
  place: (x) => [
    x.from.data,
    x.from.rows,
    x.from.cols,
    CHOICES.Order.indexOf(x.from.order),
    x.to.data,
    x.to.rows,
    x.to.cols,
    CHOICES.Order.indexOf(x.to.order),
    x.firstColumn,
  ],
  matmul: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.b.data,
    x.b.rows,
    x.b.cols,
    CHOICES.Order.indexOf(x.b.order),
    x.largestA,
    x.largestB,
    x.c,
  ],
  qr: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.largest,
    x.pivoting,
    x.full,
    x.q,
    x.r,
  ],
  lu: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.largest,
    x.u,
  ],
  cholesky: (x) => [CHOICES.DType.indexOf(x.dtype), x.a.data, x.a.rows, x.a.cols, CHOICES.Order.indexOf(x.a.order)],
  eigh: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.largest,
    x.b,
    CHOICES.EighReduction.indexOf(x.reduction),
    CHOICES.EighMethod.indexOf(x.settings.method),
    x.settings.vectors,
    x.settings.subset.from,
    x.settings.subset.to,
    x.settings.subset.low,
    x.settings.subset.high,
    x.values,
  ],
  eighBanded: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.lower.data,
    x.lower.rows,
    x.lower.cols,
    CHOICES.Order.indexOf(x.lower.order),
    CHOICES.EighMethod.indexOf(x.settings.method),
    x.settings.vectors,
    x.settings.subset.from,
    x.settings.subset.to,
    x.settings.subset.low,
    x.settings.subset.high,
    x.values,
    x.vectors,
  ],
  eighTridiagonal: (x) => [
    x.d,
    x.e,
    CHOICES.EighMethod.indexOf(x.settings.method),
    x.settings.vectors,
    x.settings.subset.from,
    x.settings.subset.to,
    x.settings.subset.low,
    x.settings.subset.high,
    x.vectors,
  ],
  eighWorkspace: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.n,
    CHOICES.HermitianStorage.indexOf(x.storage),
    x.width,
    CHOICES.EighMethod.indexOf(x.settings.method),
    x.settings.vectors,
    x.settings.subset.from,
    x.settings.subset.to,
    x.settings.subset.low,
    x.settings.subset.high,
  ],
  hessenberg: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.q,
  ],
  schur: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.z,
    CHOICES.SchurMethod.indexOf(x.settings.method),
    x.settings.permute,
    x.settings.pattern,
    x.settings.rotatorDeflation,
    x.settings.earlyDeflation,
    x.settings.middleDeflation,
    x.values.re,
    x.values.im,
  ],
  sortSchur: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.t.data,
    x.t.rows,
    x.t.cols,
    CHOICES.Order.indexOf(x.t.order),
    x.z,
    x.flags,
    x.values.re,
    x.values.im,
  ],
  eig: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.scale,
    x.real,
    CHOICES.SchurMethod.indexOf(x.settings.method),
    x.settings.permute,
    x.settings.pattern,
    x.settings.rotatorDeflation,
    x.settings.earlyDeflation,
    x.settings.middleDeflation,
    x.values.re,
    x.values.im,
    x.right,
    x.left,
    x.conditions,
  ],
  qz: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.form.s.data,
    x.form.s.rows,
    x.form.s.cols,
    CHOICES.Order.indexOf(x.form.s.order),
    x.form.t.data,
    x.form.t.rows,
    x.form.t.cols,
    CHOICES.Order.indexOf(x.form.t.order),
    x.form.q,
    x.form.z,
    CHOICES.SchurMethod.indexOf(x.settings.method),
    x.settings.permute,
    x.settings.earlyDeflation,
    x.spectrum.values.re,
    x.spectrum.values.im,
    x.spectrum.alpha.re,
    x.spectrum.alpha.im,
    x.spectrum.beta,
  ],
  sortQz: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.form.s.data,
    x.form.s.rows,
    x.form.s.cols,
    CHOICES.Order.indexOf(x.form.s.order),
    x.form.t.data,
    x.form.t.rows,
    x.form.t.cols,
    CHOICES.Order.indexOf(x.form.t.order),
    x.form.q,
    x.form.z,
    x.flags,
    x.spectrum.values.re,
    x.spectrum.values.im,
    x.spectrum.alpha.re,
    x.spectrum.alpha.im,
    x.spectrum.beta,
  ],
  eigPencil: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.b.data,
    x.b.rows,
    x.b.cols,
    CHOICES.Order.indexOf(x.b.order),
    x.scale,
    CHOICES.SchurMethod.indexOf(x.settings.method),
    x.settings.permute,
    x.settings.earlyDeflation,
    x.spectrum.values.re,
    x.spectrum.values.im,
    x.spectrum.alpha.re,
    x.spectrum.alpha.im,
    x.spectrum.beta,
    x.right,
    x.left,
  ],
  matrixFunction: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    CHOICES.MatrixFunction.indexOf(x.which),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.out,
  ],
  solveSylvester: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.c.data,
    x.c.rows,
    x.c.cols,
    CHOICES.Order.indexOf(x.c.order),
    x.b,
    x.discrete,
  ],
  polar: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.u,
    x.p,
  ],
  svd: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.largest,
    x.transposed,
    CHOICES.SvdMethod.indexOf(x.settings.method),
    CHOICES.SvdReduction.indexOf(x.settings.reduction),
    CHOICES.JacobiPreconditioner.indexOf(x.settings.precondition),
    x.settings.blocks,
    x.settings.vectors,
    x.settings.full,
    x.settings.subset.from,
    x.settings.subset.to,
    x.settings.subset.low,
    x.settings.subset.high,
    x.room.values,
    x.room.u,
    x.room.v,
  ],
  svdBidiagonal: (x) => [
    x.d,
    x.e,
    CHOICES.SvdMethod.indexOf(x.settings.method),
    CHOICES.SvdReduction.indexOf(x.settings.reduction),
    CHOICES.JacobiPreconditioner.indexOf(x.settings.precondition),
    x.settings.blocks,
    x.settings.vectors,
    x.settings.full,
    x.settings.subset.from,
    x.settings.subset.to,
    x.settings.subset.low,
    x.settings.subset.high,
    x.room.values,
    x.room.u,
    x.room.v,
  ],
  svdWorkspace: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.rows,
    x.cols,
    x.bidiagonal,
    CHOICES.SvdMethod.indexOf(x.settings.method),
    CHOICES.SvdReduction.indexOf(x.settings.reduction),
    CHOICES.JacobiPreconditioner.indexOf(x.settings.precondition),
    x.settings.blocks,
    x.settings.vectors,
    x.settings.full,
    x.settings.subset.from,
    x.settings.subset.to,
    x.settings.subset.low,
    x.settings.subset.high,
  ],
  fixSigns: (x) => [
    x.leader.data,
    x.leader.rows,
    x.leader.cols,
    CHOICES.Order.indexOf(x.leader.order),
    x.follower.data,
    x.follower.rows,
    x.follower.cols,
    CHOICES.Order.indexOf(x.follower.order),
  ],
  gsvd: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.b.data,
    x.b.rows,
    x.b.cols,
    CHOICES.Order.indexOf(x.b.order),
    CHOICES.GsvdMethod.indexOf(x.settings.method),
    x.settings.tolA,
    x.settings.tolB,
    x.settings.vectors,
    x.settings.full,
  ],
  gsvdWorkspace: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.rowsA,
    x.rowsB,
    x.cols,
    CHOICES.GsvdMethod.indexOf(x.settings.method),
    x.settings.tolA,
    x.settings.tolB,
    x.settings.vectors,
    x.settings.full,
  ],
  productSvd: (x) => [CHOICES.DType.indexOf(x.dtype), x.sizes, x.inverted, x.packed, x.k, x.refine],
  solve: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.b.data,
    x.b.rows,
    x.b.cols,
    CHOICES.Order.indexOf(x.b.order),
  ],
  invert: (x) => [CHOICES.DType.indexOf(x.dtype), x.a.data, x.a.rows, x.a.cols, CHOICES.Order.indexOf(x.a.order), x.x],
  determinant: (x) => [CHOICES.DType.indexOf(x.dtype), x.a.data, x.a.rows, x.a.cols, CHOICES.Order.indexOf(x.a.order)],
  solveBanded: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.band.n,
    x.band.below,
    x.band.above,
    CHOICES.BandStructure.indexOf(x.band.structure),
    x.band.partitions,
    x.band.diagonals,
    x.b.data,
    x.b.rows,
    x.b.cols,
    CHOICES.Order.indexOf(x.b.order),
  ],
  factorBanded: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.band.n,
    x.band.below,
    x.band.above,
    CHOICES.BandStructure.indexOf(x.band.structure),
    x.band.partitions,
    x.band.diagonals,
  ],
  solveFactored: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.handle,
    x.b.data,
    x.b.rows,
    x.b.cols,
    CHOICES.Order.indexOf(x.b.order),
  ],
  bandWorkspace: (x) => [CHOICES.DType.indexOf(x.dtype), x.n, x.below, x.above],
  solveSparse: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.a.indptr,
    x.a.indices,
    x.a.largest,
    x.b.data,
    x.b.rows,
    x.b.cols,
    CHOICES.Order.indexOf(x.b.order),
    x.memory,
  ],
  sparseDeterminant: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.a.indptr,
    x.a.indices,
    x.a.largest,
    x.memory,
  ],
  sparseLstsq: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.a.indptr,
    x.a.indices,
    x.a.largest,
    x.b.data,
    x.b.rows,
    x.b.cols,
    CHOICES.Order.indexOf(x.b.order),
    x.rcond,
    x.scale,
    x.refine,
    x.memory,
    x.x,
    x.residualNorms,
  ],
  factorize: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.a.indptr,
    x.a.indices,
    x.a.largest,
    CHOICES.Structure.indexOf(x.structure),
    CHOICES.Ordering.indexOf(x.ordering),
    x.rounding,
    x.memory,
    x.earlier,
  ],
  solveWithFactor: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.handle,
    x.adjoint,
    x.b.data,
    x.b.rows,
    x.b.cols,
    CHOICES.Order.indexOf(x.b.order),
  ],
  lstsq: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.b.data,
    x.b.rows,
    x.b.cols,
    CHOICES.Order.indexOf(x.b.order),
    x.rcond,
    x.scale,
    x.refine,
    x.x,
    x.residualNorms,
  ],
  regress: (x) => [
    x.x.data,
    x.x.rows,
    x.x.cols,
    CHOICES.Order.indexOf(x.x.order),
    x.y,
    x.weights,
    x.intercept,
    x.ridge,
    x.coefficients,
    x.standardErrors,
    x.sizes,
    x.residuals,
  ],
  fit: (x) => [
    x.both.data,
    x.both.rows,
    x.both.cols,
    CHOICES.Order.indexOf(x.both.order),
    x.n,
    x.rcond,
    x.x,
    x.residualNorms,
    x.spreads,
  ],
  triangularize: (x) => [x.a.data, x.a.rows, x.a.cols, CHOICES.Order.indexOf(x.a.order), x.r],
  packedLength: (x) => [x.order],
  absorb: (x) => [
    x.packed.order,
    x.packed.data,
    x.batch.data,
    x.batch.rows,
    x.batch.cols,
    CHOICES.Order.indexOf(x.batch.order),
  ],
  unpack: (x) => [x.packed.order, x.packed.data, x.square],
  copyColumns: (x) => [x.packed.order, x.packed.data, x.columns, x.saves],
  startQr: (x) => [
    x.both.data,
    x.both.rows,
    x.both.cols,
    CHOICES.Order.indexOf(x.both.order),
    x.to.rows,
    x.to.cols,
    x.to.sides,
    x.to.r,
    x.to.q,
    x.to.d,
  ],
  insertRows: (x) => [
    x.change.from.rows,
    x.change.from.cols,
    x.change.from.sides,
    x.change.from.r,
    x.change.from.q,
    x.change.from.d,
    x.change.to.rows,
    x.change.to.cols,
    x.change.to.sides,
    x.change.to.r,
    x.change.to.q,
    x.change.to.d,
    x.change.at,
    x.both,
  ],
  removeRows: (x) => [
    x.change.from.rows,
    x.change.from.cols,
    x.change.from.sides,
    x.change.from.r,
    x.change.from.q,
    x.change.from.d,
    x.change.to.rows,
    x.change.to.cols,
    x.change.to.sides,
    x.change.to.r,
    x.change.to.q,
    x.change.to.d,
    x.change.at,
  ],
  insertColumns: (x) => [
    x.change.from.rows,
    x.change.from.cols,
    x.change.from.sides,
    x.change.from.r,
    x.change.from.q,
    x.change.from.d,
    x.change.to.rows,
    x.change.to.cols,
    x.change.to.sides,
    x.change.to.r,
    x.change.to.q,
    x.change.to.d,
    x.change.at,
    x.columns,
  ],
  removeColumns: (x) => [
    x.change.from.rows,
    x.change.from.cols,
    x.change.from.sides,
    x.change.from.r,
    x.change.from.q,
    x.change.from.d,
    x.change.to.rows,
    x.change.to.cols,
    x.change.to.sides,
    x.change.to.r,
    x.change.to.q,
    x.change.to.d,
    x.change.at,
  ],
  svds: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.stored.data,
    x.a.stored.rows,
    x.a.stored.cols,
    CHOICES.Order.indexOf(x.a.stored.order),
    x.a.stored.indptr,
    x.a.stored.indices,
    x.a.stored.largest,
    x.a.callback.callee,
    x.a.callback.exchange,
    x.a.rounding,
    x.a.floats,
    x.a.rough,
    x.settings.k,
    CHOICES.TruncatedMethod.indexOf(x.settings.method),
    CHOICES.Which.indexOf(x.settings.which),
    x.settings.tolerance,
    x.settings.iterations,
    x.settings.oversample,
    x.settings.seed,
    CHOICES.Acceleration.indexOf(x.settings.acceleration),
    CHOICES.Correction.indexOf(x.settings.correction),
    x.settings.choosesBlock,
    CHOICES.Inversion.indexOf(x.inversion),
    x.isNamed,
    x.estimateError,
  ],
  eigsh: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.problem.a.stored.data,
    x.problem.a.stored.rows,
    x.problem.a.stored.cols,
    CHOICES.Order.indexOf(x.problem.a.stored.order),
    x.problem.a.stored.indptr,
    x.problem.a.stored.indices,
    x.problem.a.stored.largest,
    x.problem.a.callback.callee,
    x.problem.a.callback.exchange,
    x.problem.a.rounding,
    x.problem.a.floats,
    x.problem.a.rough,
    x.problem.b.stored.data,
    x.problem.b.stored.rows,
    x.problem.b.stored.cols,
    CHOICES.Order.indexOf(x.problem.b.stored.order),
    x.problem.b.stored.indptr,
    x.problem.b.stored.indices,
    x.problem.b.stored.largest,
    x.problem.b.callback.callee,
    x.problem.b.callback.exchange,
    x.problem.b.rounding,
    x.problem.b.floats,
    x.problem.b.rough,
    x.problem.hasB,
    x.problem.start.data,
    x.problem.start.rows,
    x.problem.start.cols,
    CHOICES.Order.indexOf(x.problem.start.order),
    x.problem.memory,
    x.settings.k,
    CHOICES.TruncatedMethod.indexOf(x.settings.method),
    CHOICES.Which.indexOf(x.settings.which),
    x.settings.tolerance,
    x.settings.iterations,
    x.settings.oversample,
    x.settings.seed,
    CHOICES.Acceleration.indexOf(x.settings.acceleration),
    CHOICES.Correction.indexOf(x.settings.correction),
    x.settings.choosesBlock,
    CHOICES.Triangle.indexOf(x.triangle),
    CHOICES.Region.indexOf(x.region),
    x.sigma,
    x.low,
    x.high,
    CHOICES.Inversion.indexOf(x.inversion),
  ],
  truncatedWorkspace: (x) => [
    x.rows,
    x.cols,
    x.settings.k,
    CHOICES.TruncatedMethod.indexOf(x.settings.method),
    CHOICES.Which.indexOf(x.settings.which),
    x.settings.tolerance,
    x.settings.iterations,
    x.settings.oversample,
    x.settings.seed,
    CHOICES.Acceleration.indexOf(x.settings.acceleration),
    CHOICES.Correction.indexOf(x.settings.correction),
    x.settings.choosesBlock,
  ],
  eigs: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.problem.a.stored.data,
    x.problem.a.stored.rows,
    x.problem.a.stored.cols,
    CHOICES.Order.indexOf(x.problem.a.stored.order),
    x.problem.a.stored.indptr,
    x.problem.a.stored.indices,
    x.problem.a.stored.largest,
    x.problem.a.callback.callee,
    x.problem.a.callback.exchange,
    x.problem.a.rounding,
    x.problem.a.floats,
    x.problem.a.rough,
    x.problem.b.stored.data,
    x.problem.b.stored.rows,
    x.problem.b.stored.cols,
    CHOICES.Order.indexOf(x.problem.b.stored.order),
    x.problem.b.stored.indptr,
    x.problem.b.stored.indices,
    x.problem.b.stored.largest,
    x.problem.b.callback.callee,
    x.problem.b.callback.exchange,
    x.problem.b.rounding,
    x.problem.b.floats,
    x.problem.b.rough,
    x.problem.hasB,
    x.problem.start.data,
    x.problem.start.rows,
    x.problem.start.cols,
    CHOICES.Order.indexOf(x.problem.start.order),
    x.problem.memory,
    x.k,
    CHOICES.Extremity.indexOf(x.extremity),
    x.sigmaRe,
    x.sigmaIm,
    x.tolerance,
    x.iterations,
    x.seed,
  ],
  eigsWorkspace: (x) => [CHOICES.DType.indexOf(x.dtype), x.order, x.k],
  pca: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.x.data,
    x.x.rows,
    x.x.cols,
    CHOICES.Order.indexOf(x.x.order),
    x.x.indptr,
    x.x.indices,
    x.x.largest,
    x.settings.count,
    x.settings.share,
    x.settings.center,
    x.settings.scale,
    CHOICES.PcaMethod.indexOf(x.settings.method),
    x.settings.seed,
    x.settings.single,
    x.mean,
    x.scale,
    x.scores,
    x.floatScores,
  ],
  pcaWorkspace: (x) => [
    x.rows,
    x.cols,
    x.settings.count,
    x.settings.share,
    x.settings.center,
    x.settings.scale,
    CHOICES.PcaMethod.indexOf(x.settings.method),
    x.settings.seed,
    x.settings.single,
  ],
  pcaTransform: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.x.data,
    x.x.rows,
    x.x.cols,
    CHOICES.Order.indexOf(x.x.order),
    x.x.indptr,
    x.x.indices,
    x.x.largest,
    x.mean,
    x.scale,
    x.components.data,
    x.components.rows,
    x.components.cols,
    CHOICES.Order.indexOf(x.components.order),
    x.scores,
    x.floatScores,
  ],
  pcaScores: (x) => [
    x.sample,
    x.mean,
    x.scale,
    x.components.data,
    x.components.rows,
    x.components.cols,
    CHOICES.Order.indexOf(x.components.order),
    x.scores,
  ],
  findCentring: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.samples.data,
    x.samples.rows,
    x.samples.cols,
    CHOICES.Order.indexOf(x.samples.order),
    x.seen,
    x.mean,
    x.centring.own,
    x.centring.pull,
  ],
  loadCentred: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.samples.data,
    x.samples.rows,
    x.samples.cols,
    CHOICES.Order.indexOf(x.samples.order),
    x.centring.own,
    x.centring.pull,
    x.centred,
  ],
  updateDominant: (x) => [
    x.q.data,
    x.q.rows,
    x.q.cols,
    CHOICES.Order.indexOf(x.q.order),
    x.r.data,
    x.r.rows,
    x.r.cols,
    CHOICES.Order.indexOf(x.r.order),
    x.columns.data,
    x.columns.rows,
    x.columns.cols,
    CHOICES.Order.indexOf(x.columns.order),
    CHOICES.UpdateMethod.indexOf(x.method),
    x.maxRank,
    x.threshold,
    x.block,
    x.rightVectors,
  ],
  pseudospectrumGrid: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.source.t.data,
    x.source.t.rows,
    x.source.t.cols,
    CHOICES.Order.indexOf(x.source.t.order),
    x.source.a.stored.data,
    x.source.a.stored.rows,
    x.source.a.stored.cols,
    CHOICES.Order.indexOf(x.source.a.stored.order),
    x.source.a.stored.indptr,
    x.source.a.stored.indices,
    x.source.a.stored.largest,
    x.source.a.callback.callee,
    x.source.a.callback.exchange,
    x.source.a.rounding,
    x.source.a.floats,
    x.source.a.rough,
    x.source.valuesRe,
    x.source.valuesIm,
    x.source.tolerance,
    x.source.memory,
    x.re,
    x.im,
    x.sigma,
  ],
  pseudospectrumContours: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.source.t.data,
    x.source.t.rows,
    x.source.t.cols,
    CHOICES.Order.indexOf(x.source.t.order),
    x.source.a.stored.data,
    x.source.a.stored.rows,
    x.source.a.stored.cols,
    CHOICES.Order.indexOf(x.source.a.stored.order),
    x.source.a.stored.indptr,
    x.source.a.stored.indices,
    x.source.a.stored.largest,
    x.source.a.callback.callee,
    x.source.a.callback.exchange,
    x.source.a.rounding,
    x.source.a.floats,
    x.source.a.rough,
    x.source.valuesRe,
    x.source.valuesIm,
    x.source.tolerance,
    x.source.memory,
    x.level,
    x.step,
  ],
  copyIndices: (x) => [x.from, x.to, x.max, x.ascending],
  sparseTimesDense: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.a.indptr,
    x.a.indices,
    x.a.largest,
    x.adjoint,
    x.x.data,
    x.x.rows,
    x.x.cols,
    CHOICES.Order.indexOf(x.x.order),
    x.y,
  ],
  countSparseProduct: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.a.indptr,
    x.a.indices,
    x.a.largest,
    x.b.data,
    x.b.rows,
    x.b.cols,
    CHOICES.Order.indexOf(x.b.order),
    x.b.indptr,
    x.b.indices,
    x.b.largest,
    x.most,
    x.indptr,
  ],
  sparseTimesSparse: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.a.indptr,
    x.a.indices,
    x.a.largest,
    x.b.data,
    x.b.rows,
    x.b.cols,
    CHOICES.Order.indexOf(x.b.order),
    x.b.indptr,
    x.b.indices,
    x.b.largest,
    x.indptr,
    x.indices,
    x.c,
  ],
  solveIteratively: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.a.stored.data,
    x.a.stored.rows,
    x.a.stored.cols,
    CHOICES.Order.indexOf(x.a.stored.order),
    x.a.stored.indptr,
    x.a.stored.indices,
    x.a.stored.largest,
    x.a.callback.callee,
    x.a.callback.exchange,
    x.a.rounding,
    x.a.floats,
    x.a.rough,
    CHOICES.Preconditioning.indexOf(x.preconditioning),
    x.preconditioner.callee,
    x.preconditioner.exchange,
    CHOICES.LinearMethod.indexOf(x.settings.method),
    x.settings.tolerance,
    x.settings.iterations,
    x.settings.restart,
    x.b.data,
    x.b.rows,
    x.b.cols,
    CHOICES.Order.indexOf(x.b.order),
    x.x,
    x.residualNorms,
  ],
  linearWorkspace: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    x.rows,
    x.cols,
    CHOICES.LinearMethod.indexOf(x.settings.method),
    x.settings.tolerance,
    x.settings.iterations,
    x.settings.restart,
    x.preconditioned,
  ],
  scanRows: (x) => [
    x.text,
    x.delimiter,
    x.decimalMark,
    x.isTable,
    x.allowsGaps,
    x.roles,
    x.slots,
    x.starts,
    x.plain,
    x.texts,
    x.numbers,
  ],
  sortByRows: (x) => [CHOICES.DType.indexOf(x.dtype), x.rows, x.cols, x.places, x.values, x.indptr, x.indices, x.data],
  expectWrites: (x) => [x.bytes],
  solveStack: (x) => [
    CHOICES.DType.indexOf(x.dtype),
    CHOICES.Routine.indexOf(x.routine),
    CHOICES.Triangle.indexOf(x.triangle),
    x.rounding,
    x.rcond,
    x.throws,
    x.count,
    x.a.data,
    x.a.rows,
    x.a.cols,
    CHOICES.Order.indexOf(x.a.order),
    x.a.single,
    x.b.data,
    x.b.rows,
    x.b.cols,
    CHOICES.Order.indexOf(x.b.order),
    x.b.single,
    x.results,
  ],
};
