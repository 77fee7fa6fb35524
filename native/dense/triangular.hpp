#pragma once

#include "core/runtime/context.hpp"
#include "core/view.hpp"

namespace eigenworks {

enum class Side { left, right };

/// B ← A⁻¹·B or B·A⁻¹.
template <Scalar T>
void solve_triangular(Side side, Triangular<T> A, View<T> B, const Context& ctx);

/// X ← L⁻¹ for the lower triangle of L, in n³/3 flops.
template <Scalar T>
void invert_lower(ConstView<T> L, bool unit_diagonal, View<T> X, const Context& ctx);

}  // namespace eigenworks
