#include "solve/square/square_system.hpp"

#include <numeric>
#include <sstream>

#include "dense/columns.hpp"
#include "dense/exponents.hpp"
#include "dense/factor/qr.hpp"
#include "dense/load.hpp"
#include "dense/norm_estimate.hpp"
#include "dense/permutation.hpp"
#include "dense/triangular.hpp"

namespace eigenworks {
namespace {

/// For each row of A·diag(column_scales) and each column of diag(row_scales)·A, the power of two that brings it near 1.
template <class T>
std::pair<Buffer<double>, Buffer<double>> unit_scales(View<const T> A, std::span<const double> row_scales,
                                                      std::span<const double> column_scales, const Context& ctx) {
  constexpr double entries_per_thread = 1e5;
  const Index threads = ctx.threads_for(static_cast<double>(A.rows * A.cols), entries_per_thread);
  const Matrix<double> row_sizes(A.rows, threads, ctx.scratch());
  std::pair<Buffer<double>, Buffer<double>> scales{Buffer<double>(A.rows, ctx.scratch()),
                                                   Buffer<double>(A.cols, ctx.scratch())};
  fill(row_sizes, 0);
  ctx.parallel_for(threads, [&](Index thread) {
    double* sizes = row_sizes.col(thread).data();
    const Range cols = share(A.cols, threads, thread);
    for (Index j = cols.begin; j < cols.end; ++j) {
      const double weight = column_scales[j];
#pragma omp simd
      for (Index i = 0; i < A.rows; ++i) {
        const double size = largest_part(A(i, j)) * weight;
        const double so_far = sizes[i];
        sizes[i] = size > so_far ? size : so_far;
      }
      const double largest = largest_of(A.rows, [&](Index i) { return largest_part(A(i, j)) * row_scales[i]; });
      scales.second[j] = unit_scale<T>(largest);
    }
  });
  for (Index i = 0; i < A.rows; ++i) {
    double largest = 0;
    for (Index thread = 0; thread < threads; ++thread) largest = std::max(largest, row_sizes(i, thread));
    scales.first[i] = unit_scale<T>(largest);
  }
  return scales;
}

Buffer<int> exponents_of(std::span<const double> scales, Scratch* scratch) {
  Buffer<int> exponents(std::ssize(scales), scratch);
  std::ranges::transform(scales, exponents.begin(), [](double x) { return std::ilogb(x); });
  return exponents;
}

}  // namespace

Error ill_conditioned(double condition) {
  std::ostringstream message;
  message.precision(2);
  message << "a is singular to working precision: with its rows and columns scaled, its condition number is about "
          << condition << ". Use lstsq or pinv for a minimum-norm answer.";
  return {"ERR_SINGULAR", message.str(), {{"condition", condition}}};
}

template <Scalar T>
SquareSystem<T>::SquareSystem(Operand<T> A, const Context& ctx) : factors_(A.rows(), A.rows(), ctx.scratch()) {
  copy(A, factors_, ctx);
  choose_scales(ctx);
  apply_scales(ctx);
  rows_ = factor_lu(factors_, ctx);
  if (largest_part_or_infinity<T>(factors_, ctx, Triangle::upper) <= growth_limit(factors_.rows)) return;
  copy(A, factors_, ctx);
  apply_scales(ctx);
  rows_ = {};
  tau_ = Buffer<T>(factors_.rows, ctx.scratch());
  householder_qr(factors_, tau_, ctx);
}

/// Scaling the rows first can ruin a sparse matrix whose columns were at fault, and the other way round. Both ways
/// leave entries of at most 1, so the one with the larger determinant is the better.
template <Scalar T>
void SquareSystem<T>::choose_scales(const Context& ctx) {
  const Buffer<double> ones(factors_.rows, 1.0, ctx.scratch());
  const auto alone = unit_scales<T>(factors_, ones, ones, ctx);
  const auto after = unit_scales<T>(factors_, alone.first, alone.second, ctx);
  const auto total = [](std::span<const double> scales) {
    return std::transform_reduce(scales.begin(), scales.end(), 0.0, std::plus<>(),
                                 [](double x) { return std::logb(x); });
  };
  const bool rows_first = total(alone.first) + total(after.second) >= total(after.first) + total(alone.second);
  row_exponents_ = exponents_of(rows_first ? alone.first : after.first, ctx.scratch());
  column_exponents_ = exponents_of(rows_first ? after.second : alone.second, ctx.scratch());
}

template <Scalar T>
void SquareSystem<T>::apply_scales(const Context& ctx) {
  const Index n = factors_.rows;
  const Buffer<double> row_scales(n, ctx.scratch());
  const Buffer<double> lengths(n, ctx.scratch());
  for (Index i = 0; i < n; ++i) row_scales[i] = std::ldexp(1.0, row_exponents_[i]);
  const bool moderate = std::ranges::all_of(row_exponents_, [](int e) { return std::abs(e) < factor_exponent<T>; });
  for_column_blocks(factors_, ctx, [&](Range cols) {
    for (Index j = cols.begin; j < cols.end; ++j) {
      const std::span<T> x = factors_.col(j);
      const double weight = std::ldexp(1.0, column_exponents_[j]);
      if (moderate && std::abs(column_exponents_[j]) < factor_exponent<T>) {
        for (Index i = 0; i < n; ++i) x[i] *= row_scales[i] * weight;
      } else {
        for (Index i = 0; i < n; ++i) x[i] = shifted(x[i], row_exponents_[i] + column_exponents_[j]);
      }
      lengths[j] = norm_squared(x);
    }
  });
  norm_ = std::sqrt(std::reduce(lengths.begin(), lengths.end()));
}

template <Scalar T>
void SquareSystem<T>::solve_scaled(Op op, View<T> B, const Context& ctx) const {
  const Triangular<T> L = lower(factors_, true);
  const Triangular<T> U = upper(factors_);
  if (op != Op::none) solve_triangular(Side::left, U.adjoint(), B, ctx);
  if (!tau_.empty()) {
    ReflectorSequence<T>(factors_, tau_, ctx.scratch())
        .apply(B, ctx.part(0, 0.5), op == Op::none ? Op::adjoint : Op::none);
  } else if (op == Op::none) {
    permute_rows(B, rows_.order, ctx);
    solve_triangular(Side::left, L, B, ctx.part(0, 0.5));
  } else {
    solve_triangular(Side::left, L.adjoint(), B, ctx);
    unpermute_rows(B, rows_.order, ctx);
  }
  if (op == Op::none) solve_triangular(Side::left, U, B, ctx.part(0.5, 1));
}

template <Scalar T>
void SquareSystem<T>::require_regular(const Context& ctx) const {
  const Index n = factors_.rows;
  if (n == 0) return;
  const double inverse_norm =
      estimate_norm<T>(n, 0.5, [&](Op op, View<T> x) { solve_scaled(op, x, ctx.quiet()); }, ctx.scratch());
  require_condition<T>(inverse_norm == infinity ? infinity : norm_ * inverse_norm);
}

template <Scalar T>
void SquareSystem<T>::solve(View<T> B, const Context& ctx, Op op) const {
  const Buffer<int> exponents = enter_scaled_units(B, op == Op::none ? row_exponents_ : column_exponents_, ctx);
  solve_scaled(op, B, ctx);
  restore_units(B, op == Op::none ? column_exponents_ : row_exponents_, exponents, ctx);
}

template <Scalar T>
Determinant<T> SquareSystem<T>::determinant() const {
  Determinant<T> result{rows_.sign};
  for (Index j = 0; j < factors_.rows; ++j) {
    result.multiply(factors_(j, j), -row_exponents_[j] - column_exponents_[j]);
    if (!tau_.empty()) result.multiply_by_reflector(tau_[j]);
  }
  return result.normalized();
}

template class SquareSystem<double>;
template class SquareSystem<Complex>;

}  // namespace eigenworks
