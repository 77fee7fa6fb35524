#include "eigen/pencil/sweep.hpp"

#include "dense/transforms/givens.hpp"

namespace eigenworks {
namespace {

/// The G for which Gᴴ·(x, y) = (r, 0). r overwrites x.
template <class T>
kernels::PlaneRotation<T> rotation_clearing(T& x, T y) {
  if (y == T(0)) return {};
  if constexpr (is_complex<T>) {
    const auto g = Rotator<T>::along(x, y);
    const T phase = phase_of(x);
    x = phase * std::real(conjugate(g.c) * x + conjugate(g.s) * y);
    return {std::real(g.c * conjugate(phase)), g.s * conjugate(phase)};
  } else {
    const Givens g = givens(x, y);
    x = g.r;
    return {g.c, g.s};
  }
}

}  // namespace

template <Scalar T>
void clear_upwards(std::span<T> x, Sweep<T> G) {
  for (Index i = std::ssize(x) - 2; i >= 0; --i) G[i] = rotation_clearing(x[i], std::exchange(x[i + 1], T(0)));
}

template <Scalar T>
void pass_through_triangle(View<T> B, Sweep<T> left, Sweep<T> right, Range some) {
  // A few columns at a time, which stay in cache between their two sweeps.
  constexpr Index group = 16 / parts<T>;
  const Index above = B.rows - B.cols;
  const View<T> triangle = B.from(above, 0);
  if (some.end + 1 == B.cols) sweep_rows(left, triangle.from(0, some.end));
  for (Index end = some.end; end > some.begin; end -= group) {
    const Range cols{std::max(some.begin, end - group), end};
    sweep_rows(left, triangle.block({0, end + 1}, cols));
    for (Index j = end - 1; j >= cols.begin; --j) {
      const auto g = rotation_clearing(triangle(j + 1, j + 1), std::exchange(triangle(j + 1, j), T(0)));
      right[j] = {g.c, -g.s};
      sweep_columns(triangle.block({cols.begin, j + 1}, {j, j + 2}), right.subspan(j));
    }
    sweep_columns(B.block({0, above + cols.begin}, {cols.begin, end + 1}), right.subspan(cols.begin));
  }
}

template <Scalar T>
void sweep_pencil(const PencilProblem<T>& problem, std::span<T> x, const Context& ctx) {
  const Index count = std::ssize(x) - 1;
  const Range last{problem.H.rows - count - 1, problem.H.rows};
  const Buffer<kernels::PlaneRotation<T>> left(count, ctx.scratch()), right(count, ctx.scratch());
  clear_upwards<T>(x, left);
  const Context sharing = problem.H.rows * count < min_entries_per_task ? ctx.serial() : ctx;
  sharing.parallel_for(3, [&](Index task) {
    if (task == 0) pass_through_triangle<T>(problem.B.col_range(last), left, right, {0, count});
    if (task == 1) sweep_columns<T>(problem.Q.col_range(last), left);
    if (task == 2) sweep_rows<T>(left, problem.H.block(last, last));
  });
  sharing.parallel_for(
      2, [&](Index task) { sweep_columns<T>((task == 0 ? problem.Z : problem.H).col_range(last), right); });
}

#define INSTANTIATE(T)                                                        \
  template void clear_upwards<T>(std::span<T>, Sweep<T>);                     \
  template void pass_through_triangle<T>(View<T>, Sweep<T>, Sweep<T>, Range); \
  template void sweep_pencil(const PencilProblem<T>&, std::span<T>, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
