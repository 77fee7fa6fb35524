#include "schur/window.hpp"

#include "core/entrywise.hpp"
#include "products/multiply.hpp"

namespace eigenworks {

template <Scalar T>
WindowTransform<T>::WindowTransform(Range window)
    : window_(window), U_(window.size(), window.size()), strips_{{{0, U_.rows}, {0, U_.rows}}} {
  set_identity(U_);
}

template <Scalar T>
void WindowTransform<T>::find_structure() {
  constexpr Index width = 24;
  strips_.clear();
  for (Index k = 0; k * width < U_.cols; ++k) {
    Strip strip{{0, U_.rows}, chunk(U_.cols, width, k)};
    const auto is_zero = [&](Index i) {
      for (Index j = strip.cols.begin; j < strip.cols.end; ++j) {
        if (U_(i, j) != 0.0) return false;
      }
      return true;
    };
    while (strip.rows.size() > 1 && is_zero(strip.rows.begin)) ++strip.rows.begin;
    while (strip.rows.size() > 1 && is_zero(strip.rows.end - 1)) --strip.rows.end;
    strips_.push_back(strip);
  }
}

template <Scalar T>
void WindowTransform<T>::apply_to_rows(View<T> A, const Context& ctx) const {
  if (A.cols == 0) return;
  const View<T> rows = A.row_range(window_);
  const Matrix<T> before = copy_of(rows);
  for (const auto& [from, to] : strips_)
    multiply(adjoint(U_.block(from, to)), before.row_range(from), rows.row_range(to), ctx.serial());
}

template <Scalar T>
void WindowTransform<T>::apply_to_columns(View<T> A, const Context& ctx) const {
  if (A.rows > 0) multiply_in_place(A.col_range(window_), U_, ctx.serial());
}

template <Scalar T>
void WindowTransform<T>::apply_around(const SchurProblem<T>& problem, const Context& ctx) const {
  const View<T> right = problem.H.from(0, window_.end);
  const View<T> above = problem.H.row_range({0, window_.begin});
  const Index across = ceil_div(right.cols, update_strip);
  const Index down = ceil_div(above.rows, update_strip);
  ctx.parallel_for(across + down + ceil_div(problem.Z.rows, update_strip), [&](Index task) {
    if (task < across) return apply_to_rows(right.col_range(chunk(right.cols, update_strip, task)), ctx);
    const View<T> side = task < across + down ? above : problem.Z;
    apply_to_columns(side.row_range(chunk(side.rows, update_strip, task - across - (task < across + down ? 0 : down))),
                     ctx);
  });
}

template class WindowTransform<double>;
template class WindowTransform<Complex>;

}  // namespace eigenworks
