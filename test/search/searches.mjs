// Each search takes a source of uniform numbers and a function that notes what the case is. It throws on a wrong answer.
import { searches as eigs } from './eigs.mjs';
import { searches as functions } from './functions.mjs';
import { searches as general } from './general.mjs';
import { searches as iterative } from './iterative.mjs';
import { searches as leastSquares } from './least-squares.mjs';
import { searches as modes } from './modes.mjs';
import { searches as pca } from './pca.mjs';
import { searches as pencils } from './pencils.mjs';
import { searches as sparseDirect } from './sparse-direct.mjs';
import { searches as square } from './square.mjs';
import { searches as svd } from './svd.mjs';
import { searches as symmetric } from './symmetric.mjs';
import { searches as tables } from './tables.mjs';
import { searches as truncated } from './truncated.mjs';

export const SEARCHES = {
  ...symmetric,
  ...general,
  ...pencils,
  ...functions,
  ...svd,
  ...square,
  ...sparseDirect,
  ...leastSquares,
  ...iterative,
  ...truncated,
  ...modes,
  ...eigs,
  ...pca,
  ...tables,
};
