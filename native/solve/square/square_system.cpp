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

/// The exponent of `unit_scale`, read from the bits.
int unit_shift(double magnitude) {
  constexpr int bias = overflow_exponent<double> - 1, fraction_bits = std::numeric_limits<double>::digits - 1;
  const int exponent = static_cast<int>(std::bit_cast<std::uint64_t>(magnitude) >> fraction_bits) - bias;
  return magnitude == 0 ? 0 : -std::clamp(exponent, 1 - bias, bias - 1);
}

/// Exponents for the rows and the columns.
struct Shifts {
  Buffer<int> rows, cols;
};

/// For each row of A·diag(2^cols) and each column of diag(2^rows)·A, the exponent that brings it near 1.
template <class T>
Shifts unit_shifts(View<const T> A, std::span<const int> rows, std::span<const int> cols, const Context& ctx) {
  constexpr double entries_per_thread = 1e5;
  const View<const double> reals = as_real(A);
  const Index threads = ctx.threads_for(static_cast<double>(reals.rows * A.cols), entries_per_thread);
  const Matrix<double> by_row(reals.rows, 1 + threads, ctx.scratch()), by_column(A.cols, 2, ctx.scratch());
  fill(by_row, 0);
  for (Index i = 0; i < reals.rows; ++i) by_row(i, 0) = times_power_of_two(1.0, rows[i / parts<T>]);
  for (Index j = 0; j < A.cols; ++j) by_column(j, 0) = times_power_of_two(1.0, cols[j]);
  ctx.parallel_for(threads, [&](Index thread) {
    const Range some = share(A.cols, threads, thread);
    kernels::active().dense<T>().weighted_maxima({reals.col_range(some), by_row.data, by_column.data + some.begin,
                                                  by_row.col(1 + thread).data(), by_column.col(1, some.begin).data()});
  });
  Shifts shifts{Buffer<int>(A.rows, ctx.scratch()), Buffer<int>(A.cols, ctx.scratch())};
  for (Index i = 0; i < A.rows; ++i)
    shifts.rows[i] = unit_shift(largest_part(by_row.block(Range{0, parts<T>} + parts<T> * i, {1, by_row.cols})));
  for (Index j = 0; j < A.cols; ++j) shifts.cols[j] = unit_shift(by_column(j, 1));
  return shifts;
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
  const Buffer<int> none(factors_.rows, 0, ctx.scratch());
  Shifts alone = unit_shifts<T>(factors_, none, none, ctx);
  Shifts after = unit_shifts<T>(factors_, alone.rows, alone.cols, ctx);
  const auto total = [](std::span<const int> shifts) {
    return std::accumulate(shifts.begin(), shifts.end(), Index{0});
  };
  const bool rows_first = total(alone.rows) + total(after.cols) >= total(after.rows) + total(alone.cols);
  row_exponents_ = std::move(rows_first ? alone.rows : after.rows);
  column_exponents_ = std::move(rows_first ? after.cols : alone.cols);
}

template <Scalar T>
void SquareSystem<T>::apply_scales(const Context& ctx) {
  const Buffer<double> squares(factors_.cols, ctx.scratch());
  for_column_blocks(factors_, ctx, [&](Range cols) {
    shift_entries(factors_.col_range(cols), row_exponents_, slice<int>(column_exponents_, cols), 1, ctx.serial());
    for (Index j = cols.begin; j < cols.end; ++j) squares[j] = norm_squared(factors_.col(j));
  });
  norm_ = std::sqrt(std::reduce(squares.begin(), squares.end()));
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

/// U⁻¹·L⁻¹·P. The zeros of L⁻¹ save a third of the flops that a solve with the identity would take.
template <Scalar T>
void SquareSystem<T>::invert(View<T> X, const Context& ctx) const {
  if (tau_.empty()) {
    invert_lower<T>(factors_, true, X, ctx.part(0, 0.25));
    solve_triangular(Side::left, upper(factors_), X, ctx.part(0.25, 1));
    const Buffer<Index> places(X.cols, ctx.scratch());
    for (Index i = 0; i < X.cols; ++i) places[rows_.order[i]] = i;
    permute_columns(X, places, ctx);
  } else {
    set_identity(X, ctx);
    solve_scaled(Op::none, X, ctx);
  }
  shift_entries(X, column_exponents_, row_exponents_, 1, ctx);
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
