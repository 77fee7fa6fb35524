#pragma once

#include "dense/columns.hpp"
#include "dense/multiply.hpp"
#include "dense/symmetry.hpp"

namespace eigenworks {

/// out ← V·diag(weights)·Vᴴ. With real weights only half is computed, and the result is exactly Hermitian.
template <Scalar T, class Weight>
void spectral_product(ConstView<T> V, std::span<const Weight> weights, View<T> out, const Context& ctx) {
  const Matrix<T> weighted(V.rows, V.cols, ctx.scratch());
  for_column_blocks(weighted, ctx, [&](Range cols) {
    for (Index j = cols.begin; j < cols.end; ++j)
      std::ranges::transform(V.col(j), weighted.col(j).begin(), [&](T entry) { return entry * weights[j]; });
  });
  if (std::ranges::any_of(weights, [](Weight w) { return std::imag(w) != 0; }))
    return multiply(weighted, adjoint(V), out, ctx);
  for_column_blocks(out, ctx, [&](Range cols) { fill(out.col_range(cols), 0); });
  add_lower_product(1, weighted, adjoint(V), out, ctx);
  mirror_lower(out, ctx);
}

}  // namespace eigenworks
