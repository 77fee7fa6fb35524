// Refuses a problem whose workspace is too large, by the addon's own estimate.
import { requireMemory, requirePossible, type Scalar } from '../matrix/storage.js';
import { runNow } from './addon.js';
import type { Input, OperationName } from './operations.js';

/** No problem with sides up to this needs enough to be worth asking about. */
const SMALL_SIDE = 128;

interface Problem {
  /** Its largest dimension. */
  side: number;
  dtype: Scalar;
  /** What errors call the problem, and its largest matrix. */
  title: () => string;
  matrix: string;
}

export function requireWorkspace<Name extends OperationName & `${string}Workspace`>(
  name: Name,
  input: Input<Name>,
  { side, dtype, title, matrix }: Problem,
): void {
  if (side <= SMALL_SIDE) return;
  const { doubles, rows, cols } = runNow(name, input);
  requirePossible({ rows, cols, dtype }, matrix);
  requireMemory(doubles, title());
}
