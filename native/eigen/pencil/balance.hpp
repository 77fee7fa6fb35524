#pragma once

#include "core/memory.hpp"
#include "core/runtime/context.hpp"

namespace eigenworks {

/// ERR_SINGULAR, for a pencil whose determinant is zero for every λ.
Error singular_pencil();

/// Permutations that move the eigenvalues that zeros isolate to the two ends of the diagonal.
struct PencilIsolation {
  /// Row k was rows[k], and column k was cols[k].
  Buffer<Index> rows, cols;
  /// What is left to iterate on.
  Range core;
};

/// Throws ERR_SINGULAR if that leaves a row or column of zeros.
template <Scalar T>
PencilIsolation isolate_eigenvalues(View<T> A, View<T> B, const Context& ctx);

/// Powers of two for the rows and columns of a pencil. Both are empty if it needs none.
struct PencilScales {
  Buffer<double> rows, cols;

  /// M ← diag(rows)·M·diag(cols).
  template <Scalar T>
  void apply(View<T> M) const {
    for (Index j = 0; j < std::ssize(cols); ++j) {
      for (Index i = 0; i < M.rows; ++i) M(i, j) *= rows[i] * cols[j];
    }
  }
};

/// Scales that give the nonzero entries of every row, of every column, and of each matrix as a whole about the same
/// mean size. No entry of A or B is much above 1.
template <Scalar T>
PencilScales balancing_scales(ConstView<T> A, ConstView<T> B, const Context& ctx);

}  // namespace eigenworks
