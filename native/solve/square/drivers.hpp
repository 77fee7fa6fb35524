#pragma once

#include "dense/symmetry.hpp"
#include "solve/square/definite_system.hpp"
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

/// X ← A⁻¹, which is exactly Hermitian if A is Hermitian. Throws ERR_SINGULAR.
template <Scalar T>
void invert_square(Operand<T> A, View<T> X, const Context& ctx) {
  const bool hermitian = is_hermitian(A.matrix, ctx);
  bool done = false;
  if constexpr (!is_complex<T>) done = try_small_inverse(A, X);
  if (!done && hermitian) {
    auto definite =
        ctx.stage_for("cholesky", 0, 0.33, [&](const Context& stage) { return DefiniteSystem<T>::factor(A, stage); });
    if (definite)
      return ctx.stage("solving", 0.33, 1, [&](const Context& stage) { std::move(*definite).invert(X, stage); });
  }
  if (!done) {
    const auto system = ctx.stage_for("lu", 0, 0.33, [&](const Context& stage) { return SquareSystem<T>(A, stage); });
    ctx.stage("solving", 0.33, 1, [&](const Context& stage) {
      system.require_regular(stage);
      system.invert(X, stage);
    });
  }
  // Rounding leaves the inverse unsymmetric, by as much more as its condition number.
  if (hermitian) make_hermitian(X, ctx);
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
