#pragma once

#include <span>

#include "core/entrywise.hpp"
#include "core/runtime/context.hpp"
#include "kernels/dispatch.hpp"

/// Vector and matrix-vector operations on views, through the active kernels. See table.hpp for what each computes.
namespace eigenworks {

template <Scalar T>
void dot_columns(ConstView<T> A, ConstSpan<T> x, std::span<T> y) {
  const auto kernel = kernels::active().dense<T>().dot_columns;
  if constexpr (is_single<T>) {
    if (A.rows > float_stretch) {
      const Buffer<double> sums(A.cols, 0.0);
      for (Index k = 0; k * float_stretch < A.rows; ++k) {
        const Range rows = chunk(A.rows, float_stretch, k);
        kernel(A.row_range(rows), &x[rows.begin], y.data());
        for (Index j = 0; j < A.cols; ++j) sums[j] += y[j];
      }
      std::ranges::copy(sums, y.begin());
      return;
    }
  }
  kernel(A, x.data(), y.data());
}

template <Scalar T>
void add_columns(ConstView<T> A, ConstSpan<T> x, std::span<T> y) {
  kernels::active().dense<T>().add_columns(A, x.data(), y.data());
}

template <Scalar T>
void dot_then_add_columns(ConstView<T> A, ConstSpan<T> x, std::type_identity_t<T> alpha, std::span<T> y,
                          std::span<T> w) {
  kernels::active().dense<T>().dot_then_add_columns(A, x.data(), alpha, y.data(), w.data());
}

template <Scalar T>
void add_and_dot_columns(ConstView<T> A, ConstSpan<T> x, std::span<T> y, ConstSpan<T> u, std::span<T> w) {
  kernels::active().dense<T>().add_and_dot_columns(A, x.data(), y.data(), u.data(), w.data());
}

template <Scalar T>
void add_outer(View<T> A, ConstSpan<T> x, ConstSpan<T> y) {
  kernels::active().dense<T>().add_outer(A, x.data(), y.data());
}

template <Scalar T>
void add_hermitian_columns(ConstView<T> A, ConstSpan<T> x, std::span<T> y) {
  kernels::active().dense<T>().add_hermitian_columns(A, x.data(), y.data());
}

template <Scalar T>
void add_two_outers(const kernels::TwoOuters<T>& update) {
  kernels::active().dense<T>().add_two_outers(update);
}

/// `to` ← op(`from`).
template <Scalar T>
void copy(Operand<T> from, View<T> to) {
  if (from.op == Op::none) return copy(from.matrix, to);
  kernels::active().dense<T>().copy_transposed(from, to);
}

template <Scalar T>
void copy(Operand<T> from, View<T> to, const Context& ctx) {
  if (from.op == Op::none) return copy(from.matrix, to, ctx);
  // Whole columns of the source, so that neither side is read or written in slivers.
  const Index rows_per_task = round_up(ceil_div(min_entries_per_task, std::max<Index>(1, to.cols)), 32);
  ctx.quiet().parallel_chunks(to.rows, rows_per_task,
                              [&](Range rows) { copy(from.row_range(rows), to.row_range(rows)); });
}

template <class T>
Matrix<std::remove_const_t<T>> adjoint_of(View<T> A, Scratch* scratch = nullptr) {
  Matrix<std::remove_const_t<T>> result(A.cols, A.rows, scratch);
  copy(adjoint(A), result);
  return result;
}

/// xᴴy.
template <class X, class T = std::remove_const_t<X>>
T dot(std::span<X> x, ConstSpan<T> y) {
  T result;
  dot_columns<T>(as_column(x), y, {&result, 1});
  return result;
}

/// y += alpha·x.
template <Scalar T>
void add_multiple(std::type_identity_t<T> alpha, ConstSpan<T> x, std::span<T> y) {
  add_columns<T>(as_column(x), {&alpha, 1}, y);
}

/// ‖x‖², with no care for overflow or underflow. Floats are summed in double.
template <class X>
double norm_squared(std::span<X> x) {
  const std::span<const Real<X>> reals = as_real(as_column(x)).col(0);
  if constexpr (is_single<X>) {
    double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(8)
    for (std::size_t i = 0; i < reals.size(); ++i) sum += abs_squared<double>(reals[i]);
    return sum;
  } else {
    return dot(reals, reals);
  }
}

/// ‖x‖, for entries of any size.
template <class X>
double length(std::span<X> x) {
  double squares = norm_squared(x);
  if (squares > smallest_safe<X> && squares < infinity) return std::sqrt(squares);
  const double factor = unit_scale<X>(largest_part(x));
  squares = 0;
  for (const X& entry : x) squares += abs_squared(static_cast<Real<X>>(factor) * entry);
  return std::sqrt(squares) / factor;
}

/// Scales x to unit length unless it is zero, and returns the length that it had.
template <Scalar T>
double normalize(std::span<T> x) {
  const double before = length(x);
  if (before == 0) return 0;
  if (is_in_safe_range<T>(before)) {
    scale(x, 1 / before);
  } else {
    scale(x, unit_scale<T>(before));
    scale(x, 1 / length(x));
  }
  return before;
}

}  // namespace eigenworks
