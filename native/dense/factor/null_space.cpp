#include "dense/factor/null_space.hpp"

#include "core/random.hpp"
#include "dense/factor/explicit_qr.hpp"
#include "dense/mirror.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

/// x ← R⁻¹·x or R⁻ᴴ·x, up to a positive factor that keeps it in range.
template <class T>
void solve_for_direction(View<const T> R, Op op, std::span<T> x) {
  const auto divide = [&](Index j) {
    const T pivot = op == Op::none ? R(j, j) : conjugate(R(j, j));
    x[j] /= largest_part(pivot) < smallest_factor<T> ? T(smallest_factor<T>) : pivot;
    if (largest_part(x[j]) > largest_growth<T>) scale(x, unit_scale<T>(largest_part(x[j])));
  };
  for (Index step = 0; step < R.cols; ++step) {
    const Index j = op == Op::none ? R.cols - 1 - step : step;
    if (op != Op::none) x[j] -= dot(R.col(j).first(j), x.first(j));
    divide(j);
    if (op == Op::none) add_multiple<T>(-x[j], R.col(j).first(j), x.first(j));
  }
  normalize(x);
}

}  // namespace

template <Scalar T>
double rounding_level(ConstView<T> M) {
  double squares = 0;
  for (Index j = 0; j < M.cols; ++j) squares += norm_squared(M.col(j));
  return 4 * epsilon<T> * std::sqrt(squares);
}

template <Scalar T>
WeakestRow<T> weakest_row(ConstView<T> R, const Context& ctx) {
  Buffer<T> u(R.rows, ctx.scratch());
  Random random(3);
  std::ranges::generate(as_real(as_column<T>(u)).col(0), [&] { return random.next(); });
  // Each solve shrinks the other directions by the ratio of the singular values, so four leave little doubt.
  for (const Op op : {Op::none, Op::adjoint, Op::none, Op::adjoint}) solve_for_direction<T>(R, op, u);
  double squares = 0;
  for (Index j = 0; j < R.cols; ++j) squares += abs_squared(dot(R.col(j).first(j + 1), u.first(j + 1)));
  return {std::move(u), std::sqrt(squares)};
}

template <Scalar T>
Index put_null_space_first(ConstView<T> M, View<T> W, FunctionRef<bool(double)> is_negligible, const Context& ctx) {
  const Index n = M.rows;
  // With Mᴴ·P = W·R, the columns of M·W = P·Rᴴ are as long as the rows of R.
  const Matrix<T> R(n, n);
  explicit_qr<T>(adjoint_of(M), true, W, R, ctx);
  reverse_columns(W);
  for (Index i = n - 1; i >= 0; --i) {
    double squares = 0;
    for (Index j = i; j < n; ++j) squares += abs_squared(R(i, j));
    if (!is_negligible(squares)) return n - 1 - i;
  }
  return n;
}

#define INSTANTIATE(T)                                                 \
  template double rounding_level<T>(ConstView<T>);                     \
  template WeakestRow<T> weakest_row<T>(ConstView<T>, const Context&); \
  template Index put_null_space_first(ConstView<T>, View<T>, FunctionRef<bool(double)>, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
