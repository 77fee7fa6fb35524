#include "schur/window.hpp"

#include "core/entrywise.hpp"
#include "kernels/table.hpp"
#include "products/multiply.hpp"

namespace eigenworks {

template <Scalar T>
WindowTransform<T>::WindowTransform(Range window) : window_(window), U_(window.size(), window.size()) {
  set_identity(U_);
}

template <Scalar T>
void WindowTransform<T>::find_structure() {
  band_ = find_band<T>(U_);
}

template <Scalar T>
void WindowTransform<T>::apply_to_rows(View<T> A, const Context& ctx) const {
  if (A.cols == 0) return;
  const View<T> rows = A.row_range(window_);
  const Matrix<T> before = copy_of(rows);
  // Strips of U's columns that fill the product's tiles, each without the zeros above and below it.
  const Index width = band_.empty() ? U_.cols : 24;
  for (Index k = 0; k * width < U_.cols; ++k) {
    const Range to = chunk(U_.cols, width, k);
    Range from = band_.empty() ? to : band_[to.begin / kernels::band_columns];
    for (Index j = to.begin; !band_.empty() && j < to.end; j += kernels::band_columns)
      from = hull(from, band_[j / kernels::band_columns]);
    multiply(adjoint(U_.block(from, to)), before.row_range(from), rows.row_range(to), ctx.serial());
  }
}

template <Scalar T>
void WindowTransform<T>::apply_to_columns(View<T> A, const Context& ctx) const {
  if (A.rows > 0) multiply_in_place(A.col_range(window_), U_, ctx.serial(), band_);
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
