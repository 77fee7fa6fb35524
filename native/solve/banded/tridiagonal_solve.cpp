#include "solve/banded/tridiagonal_solve.hpp"

#include "core/memory.hpp"

namespace eigenworks {
namespace {

constexpr Index rows_per_checkpoint = Index{1} << 16;

/// a·x[k] + b·x[k + 1] = side.
template <class T>
struct Equation {
  T a, b, side;
};

/// Half of the rows, numbered from their end of the matrix: entry k of each array lies at k·step.
template <class T>
struct Half {
  const T *inward, *diagonal, *outward;
  T* x;
  Index step, rows;
  Matrix<T> U;  ///< Each pivot row's two later entries, divided by its pivot.

  /// Leaves one equation, in the half's last unknown and the first of the other half.
  Equation<T> eliminate(const Context& ctx) const {
    Equation<T> held{diagonal[0], inward[0], x[0]};
    for (Index k = 0; k + 1 < rows; ++k) {
      if (k % rows_per_checkpoint == 0) ctx.checkpoint(0.7 * ratio(k, rows));
      const Index at = (k + 1) * step;
      T pivot_row[] = {held.a, held.b, 0, held.side};
      T other_row[] = {outward[k * step], diagonal[at], inward[at], x[at]};
      if (largest_part(other_row[0]) > largest_part(pivot_row[0])) std::swap(pivot_row, other_row);
      const T first = U(0, k) = pivot_row[1] / pivot_row[0];
      const T second = U(1, k) = pivot_row[2] / pivot_row[0];
      const T side = x[k * step] = pivot_row[3] / pivot_row[0];
      held = {other_row[1] - other_row[0] * first, other_row[2] - other_row[0] * second,
              other_row[3] - other_row[0] * side};
    }
    return held;
  }

  /// Returns whether the solution is finite; a zero pivot shows here too.
  bool substitute() const {
    T next = x[(rows - 1) * step];
    T after = x[rows * step];
    for (Index k = rows - 2; k >= 0; --k)
      after = std::exchange(next, x[k * step] = (x[k * step] - U(1, k) * after) - U(0, k) * next);
    return is_finite(next);
  }
};

}  // namespace

template <Scalar T>
void solve_tridiagonal_once(const BandMatrix<T>& A, std::span<T> x, const Context& ctx) {
  const Index n = A.n;
  const Index middle = n / 2;
  const T* below = A.diagonals[0];
  const T* above = A.diagonals[2];
  const Half<T> halves[] = {
      {above, A.diagonals[1], below, x.data(), 1, middle, {2, middle}},
      {below + n - 2, A.diagonals[1] + n - 1, above + n - 2, &x.back(), -1, n - middle, {2, n - middle}}};
  Equation<T> left[2];
  ctx.parallel_for(2, [&](Index h) { left[h] = halves[h].eliminate(h == 0 ? ctx : ctx.serial()); });

  std::swap(left[1].a, left[1].b);
  if (largest_part(left[1].a) > largest_part(left[0].a)) std::swap(left[0], left[1]);
  const T multiplier = left[1].a / left[0].a;
  x[middle] = (left[1].side - multiplier * left[0].side) / (left[1].b - multiplier * left[0].b);
  x[middle - 1] = (left[0].side - left[0].b * x[middle]) / left[0].a;
  ctx.parallel_for(2, [&](Index h) {
    if (!halves[h].substitute()) throw SingularBand(BandStructure::general);
  });
}

template void solve_tridiagonal_once(const BandMatrix<double>&, std::span<double>, const Context&);
template void solve_tridiagonal_once(const BandMatrix<Complex>&, std::span<Complex>, const Context&);

}  // namespace eigenworks
