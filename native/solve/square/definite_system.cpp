#include "solve/square/definite_system.hpp"

#include "dense/exponents.hpp"
#include "dense/factor/cholesky.hpp"
#include "dense/multiply.hpp"
#include "dense/symmetry.hpp"
#include "dense/triangular.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {

template <Scalar T>
DefiniteSystem<T>::DefiniteSystem(Operand<T> A, const Context& ctx)
    : L_(A.rows(), A.rows(), ctx.scratch()), exponents_(A.rows(), ctx.scratch()) {
  copy(A, L_, ctx);
  for (Index j = 0; j < L_.cols; ++j) exponents_[j] = unit_exponent(largest_part(L_(j, j))) / 2;
  shift_entries<T>(L_, exponents_, exponents_, 1, ctx);
}

template <Scalar T>
std::optional<DefiniteSystem<T>> DefiniteSystem<T>::factor(Operand<T> A, const Context& ctx) {
  for (Index j = 0; j < A.rows(); ++j) {
    if (!(std::real(A(j, j)) > 0)) return {};
  }
  DefiniteSystem system(A, ctx);
  if (!try_regular_cholesky<T>(system.L_, ctx)) return {};
  return system;
}

template <Scalar T>
void DefiniteSystem<T>::solve(View<T> B, const Context& ctx) const {
  const Buffer<int> sides = enter_scaled_units(B, exponents_, ctx);
  solve_triangular(Side::left, lower(L_), B, ctx.part(0, 0.5));
  solve_triangular(Side::left, lower(L_).adjoint(), B, ctx.part(0.5, 1));
  restore_units(B, exponents_, sides, ctx);
}

/// A⁻¹ = Wᴴ·W for the lower triangular W = L⁻¹. Each takes n³/3 flops.
template <Scalar T>
void DefiniteSystem<T>::invert(View<T> X, const Context& ctx) && {
  const Index n = L_.rows;
  invert_lower<T>(L_, false, X, ctx.part(0, 0.5));
  const Index height = round_up(std::clamp<Index>(n / 8, 1, 5 * product_grain), product_grain);
  const Index strips = ceil_div(n, height);
  ctx.part(0.5, 1).parallel_chunks(strips, 1, [&](Range task) {
    const Range rows = chunk(n, height, task.begin), inner{rows.begin, n}, cols{0, rows.end};
    multiply(adjoint(X.block(inner, rows)), X.block(inner, cols), L_.block(rows, cols), ctx.serial());
  });
  copy(L_, X, ctx);
  mirror_lower(X, ctx);
  shift_entries<T>(X, exponents_, exponents_, 1, ctx);
}

template <Scalar T>
Determinant<T> DefiniteSystem<T>::determinant() const {
  Determinant<T> result;
  for (Index j = 0; j < L_.cols; ++j) result.multiply(abs_squared(L_(j, j)), -2 * exponents_[j]);
  return result;
}

template class DefiniteSystem<double>;
template class DefiniteSystem<Complex>;

}  // namespace eigenworks
