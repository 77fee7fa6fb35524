#pragma once

#include "core/workspace.hpp"
#include "svd/dense/options.hpp"

namespace eigenworks {

/// For rows ≥ cols, with the working copy of the input.
inline Workspace svd_workspace(Index rows, Index cols, bool is_bidiagonal, const SvdOptions& options) {
  const SvdMethod method = options.method;
  const bool works_on_squares =
      method == SvdMethod::jacobi || method == SvdMethod::block_jacobi || method == SvdMethod::lapack;
  const bool finds_all_vectors = options.vectors && (options.subset.is_everything(cols) || method == SvdMethod::qr ||
                                                     method == SvdMethod::divide_and_conquer);
  const Index square = works_on_squares || finds_all_vectors ? cols : 0;
  const Index left = options.full ? rows : square;
  // The one-sided reduction holds the matrix by rows as well.
  const double copies = options.reduction == SvdReduction::one_sided && !works_on_squares ? 2 : 1;
  return {(is_bidiagonal ? 0 : copies * area(rows, cols)) + area(left, left) + 2 * area(square, square), left, left};
}

}  // namespace eigenworks
