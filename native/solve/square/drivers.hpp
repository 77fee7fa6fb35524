#pragma once

#include "solve/square/small_system.hpp"
#include "solve/square/square_system.hpp"

namespace eigenworks {

/// B ← A⁻¹·B. Throws ERR_SINGULAR.
template <Scalar T>
void solve_square(Operand<T> A, View<T> B, const Context& ctx) {
  if constexpr (!is_complex<T>) {
    if (try_small_solve(A, B)) return;
  }
  const double share = ratio(A.rows() + 1, A.rows() + 1 + 3 * B.cols);
  const auto system = ctx.stage_for("lu", 0, share, [&](const Context& stage) { return SquareSystem<T>(A, stage); });
  ctx.stage("solving", share, 1, [&](const Context& stage) {
    system.require_regular(stage);
    system.solve(B, stage);
  });
}

template <Scalar T>
Determinant<T> determinant_of(Operand<T> A, const Context& ctx) {
  if constexpr (!is_complex<T>) {
    if (const std::optional<double> value = try_small_determinant(A)) {
      Determinant<T> found;
      found.multiply(*value);
      return found;
    }
  }
  return ctx.stage_for("lu", 0, 1, [&](const Context& stage) { return SquareSystem<T>(A, stage).determinant(); });
}

}  // namespace eigenworks
