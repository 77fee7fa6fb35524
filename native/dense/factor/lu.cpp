#include "dense/factor/lu.hpp"

#include "dense/multiply.hpp"
#include "dense/permutation.hpp"
#include "dense/triangular.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

/// A panel up to this width is factored column by column.
constexpr Index narrowest_half = 8;

/// Makes the exchanges `steps` in each column of A.
template <class T>
void exchange_rows(View<T> A, std::span<const Index> pivots, Range steps) {
  // Two columns at a time, so that one's cache misses overlap with the other's.
  Index j = 0;
  for (; j + 2 <= A.cols; j += 2) {
    T *const x = &A(0, j), *const y = &A(0, j + 1);
    for (Index i = steps.begin; i < steps.end; ++i) {
      const Index other = pivots[i];
      std::swap(x[i], x[other]);
      std::swap(y[i], y[other]);
    }
  }
  for (Index i = steps.begin; j < A.cols && i < steps.end; ++i) std::swap(A(i, j), A(pivots[i], j));
}

/// The place of the first entry with the largest part.
template <class T>
Index place_of_pivot(std::span<const T> x) {
  const std::span<const Real<T>> reals = as_real(as_column(x)).col(0);
  const double largest = kernels::active().dense<T>().checked_maximum(reals.data(), std::ssize(reals));
  const auto found = std::ranges::find_if(reals, [&](double part) { return std::abs(part) == largest; });
  return found == reals.end() ? 0 : (found - reals.begin()) / parts<T>;
}

/// Brings the columns `cols` up to date with a finished `panel`.
template <class T>
void update_by_panel(View<T> A, Range panel, Range cols, std::span<const Index> pivots, const Context& serial) {
  const Range below{panel.end, A.rows};
  exchange_rows(A.col_range(cols), pivots, panel);
  solve_triangular(Side::left, lower(A.block(panel, panel), true), A.block(panel, cols), serial);
  add_product(-1, A.block(below, panel), A.block(panel, cols), A.block(below, cols), serial);
}

/// Factors the columns `cols` of A from their diagonal down, and exchanges rows within them alone.
template <class T>
void factor_panel(View<T> A, Range cols, std::span<Index> pivots, const Context& serial) {
  if (cols.size() > narrowest_half) {
    const Range left{cols.begin, cols.begin + round_up(cols.size() / 2, narrowest_half)}, right{left.end, cols.end};
    factor_panel(A, left, pivots, serial);
    update_by_panel(A, left, right, pivots, serial);
    factor_panel(A, right, pivots, serial);
    return exchange_rows(A.col_range(left), pivots, right);
  }
  StackBuffer<T, narrowest_half> room;
  for (Index j = cols.begin; j < cols.end; ++j) {
    const std::span<T> weights = room.first(j - cols.begin);
    for (Index k = cols.begin; k < j; ++k) {
      const T weight = weights[k - cols.begin] = -A(k, j);
      for (Index i = k + 1; i < j; ++i) A(i, j) += A(i, k) * weight;
    }
    add_columns(A.block({j, A.rows}, {cols.begin, j}), weights, A.col(j, j));
    pivots[j] = j + place_of_pivot<T>(A.col(j, j));
    for (Index k = cols.begin; k < cols.end; ++k) std::swap(A(j, k), A(pivots[j], k));
    const T pivot = A(j, j);
    if (largest_part(pivot) >= smallest_normal<T>) {
      scale(A.col(j, j + 1), T(1) / pivot);
    } else if (pivot != T(0)) {
      for (T& entry : A.col(j, j + 1)) entry /= pivot;
    }
  }
}

}  // namespace

template <Scalar T>
RowOrder factor_lu(View<T> A, const Context& ctx) {
  const Index k = std::min(A.rows, A.cols);
  // Wide panels make faster updates, but each is factored on one thread, which only a large matrix hides.
  constexpr Index narrow_panel = 48, wide_panel = 120, large_order = 600;
  const Index width = k > large_order ? wide_panel : narrow_panel;
  const Context serial = ctx.serial();
  const Buffer<Index> pivots(k, ctx.scratch());

  factor_panel(A, chunk(k, width, 0), pivots, serial);
  for (Index p = 0; p * width < k; ++p) {
    ctx.checkpoint(1 - std::pow(ratio(k - p * width, k), 3));
    const Range panel = chunk(k, width, p);
    const Range next = chunk(k, width, p + 1);
    // The first task updates and factors the next panel while the others update the rest.
    const Index strips = ceil_div(A.cols - next.end, 2 * width);
    ctx.parallel_for(1 + strips, [&](Index task) {
      const Range cols = task == 0 ? next : share(A.cols - next.end, strips, task - 1, vector_grain) + next.end;
      update_by_panel(A, panel, cols, pivots, serial);
      if (task == 0) factor_panel(A, next, pivots, serial);
    });
  }
  ctx.quiet().parallel_chunks(k, vector_grain, [&](Range cols) {
    exchange_rows(A.col_range(cols), pivots, {chunk(k, width, cols.begin / width).end, k});
  });

  RowOrder rows{identity_order(A.rows, ctx.scratch())};
  for (Index i = 0; i < k; ++i) {
    std::swap(rows.order[i], rows.order[pivots[i]]);
    if (pivots[i] != i) rows.sign = -rows.sign;
  }
  return rows;
}

template RowOrder factor_lu(View<double>, const Context&);
template RowOrder factor_lu(View<Complex>, const Context&);

}  // namespace eigenworks
