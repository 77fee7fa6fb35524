#pragma once

#include "core/runtime/context.hpp"
#include "svd/bidiagonal/bidiagonal.hpp"

namespace eigenworks {

struct OneSidedTuning {
  /// The reflectors whose updates are deferred to one product.
  Index panel = 32;
  /// The most rows of one task. Its sums run down them one by one, so floats need short strips to keep their digits.
  Index strip_rows = 4096;
  Index float_strip_rows = 256;
  double entries_per_thread = 12000;
};

/// Ralha's one-sided reduction in the stable form of Barlow, Bosner and Drmač (2005): A·P = U₁·B for rows ≥ cols, by
/// reflectors from the right alone. U₁ overwrites A. Its columns drift from orthogonal as ε times A's condition number,
/// and may be zero. The vectors of P go below the diagonal of the square `vectors`, of order cols − 1.
///
/// Each thread keeps its own rows. A step reads them once, and the threads then meet once, to add up a row of sums.
template <Scalar T>
void bidiagonalize_one_sided(View<T> A, Bidiagonal out, View<T> vectors, std::span<T> tau, const Context& ctx,
                             const OneSidedTuning& tuning = {});

/// Q ← the orthonormal factor of X, whose columns have drifted from orthonormal or are zero. Q is thin or square, and X
/// is destroyed.
template <Scalar T>
void remove_drift(View<T> X, View<T> Q, const Context& ctx);

}  // namespace eigenworks
