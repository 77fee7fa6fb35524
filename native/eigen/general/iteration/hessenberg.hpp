#pragma once

#include "core/entrywise.hpp"
#include "core/runtime/context.hpp"

namespace eigenworks {

struct HessenbergTuning {
  Index panel = 32;
  /// Up to this order each reflector updates the matrix at once.
  Index unblocked_order = 64;
  double entries_per_thread = 12000;
};

/// The leading columns that are in Hessenberg form already.
template <Scalar T>
Index hessenberg_columns(View<const T> A) {
  Index j = 0;
  while (j + 2 < A.rows && largest_part(A.col(j, j + 2)) == 0) ++j;
  return j;
}

/// Overwrites A with the upper Hessenberg H = QᴴAQ, and Q, unless it is empty, with that unitary factor, whose first
/// column is e₁ (Quintana-Ortí and van de Geijn, 2006).
template <Scalar T>
void reduce_to_hessenberg(View<T> A, View<T> Q, const Context& ctx, const HessenbergTuning& tuning = {});

}  // namespace eigenworks
