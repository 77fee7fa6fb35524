#pragma once

#include <bit>
#include <cstdint>

#include "dense/columns.hpp"

namespace eigenworks {

/// The exponent that brings this magnitude near 1.
inline int unit_exponent(double magnitude) { return magnitude == 0 ? 0 : -std::ilogb(magnitude); }

/// `shifted`, without its call to the C library for the usual exponents.
template <Scalar T>
T times_power_of_two(T x, int exponent) {
  if (std::abs(exponent) > widest_shift<T>) return shifted(x, exponent);
  constexpr int bias = overflow_exponent<double> - 1;
  constexpr int fraction_bits = std::numeric_limits<double>::digits - 1;
  return x * static_cast<Real<T>>(std::bit_cast<double>(static_cast<std::uint64_t>(exponent + bias) << fraction_bits));
}

/// x ← x·2^exponent, for any exponent.
template <Scalar T>
void shift(std::span<T> x, int exponent) {
  if (std::abs(exponent) <= widest_shift<T>) return scale(x, std::ldexp(1.0, exponent));
  for (T& entry : x) entry = shifted(entry, exponent);
}

/// Brings each column that needs it into a safe range, exactly, and returns the exponents used.
template <Scalar T>
Buffer<int> shift_columns_into_range(View<T> A, const Context& ctx) {
  Buffer<int> exponents(A.cols, 0, ctx.scratch());
  for_column_blocks(A, ctx, [&](Range cols) {
    for (Index j = cols.begin; j < cols.end; ++j) {
      const double largest = largest_part(A.col(j));
      if (safe_scale<T>(largest) != 1) shift(A.col(j), exponents[j] = unit_exponent(largest));
    }
  });
  return exponents;
}

/// Multiplies row i of the right-hand sides B by 2^rows[i]. Each column is brought near 1 in the same step, so that
/// nothing overflows in between. Returns the columns' exponents.
template <Scalar T>
Buffer<int> enter_scaled_units(View<T> B, std::span<const int> rows, const Context& ctx) {
  Buffer<int> exponents(B.cols, ctx.scratch());
  for_column_blocks(B, ctx, [&](Range cols) {
    for (Index j = cols.begin; j < cols.end; ++j) {
      int highest = below_any_exponent;
      for (Index i = 0; i < B.rows; ++i) {
        if (B(i, j) != T(0)) highest = std::max(highest, std::ilogb(largest_part(B(i, j))) + rows[i]);
      }
      exponents[j] = -highest;
      for (Index i = 0; i < B.rows; ++i) {
        if (B(i, j) != T(0)) B(i, j) = times_power_of_two(B(i, j), rows[i] - highest);
      }
    }
  });
  return exponents;
}

/// X(i, j) ← X(i, j)·2^(rows[i] + sign·cols[j]), with no overflow or underflow on the way.
template <Scalar T>
void shift_entries(View<T> X, std::span<const int> rows, std::span<const int> cols, int sign, const Context& ctx) {
  const auto is_moderate = [](int exponent) { return std::abs(exponent) < factor_exponent<T>; };
  const bool multiplies = X.cols > 1 && std::ranges::all_of(rows.first(X.rows), is_moderate);
  const Buffer<Real<T>> factors(multiplies ? parts<T> * X.rows : 0, ctx.scratch());
  for (Index i = 0; i < std::ssize(factors); ++i) factors[i] = times_power_of_two<Real<T>>(1, rows[i / parts<T>]);
  for_column_blocks(X, ctx, [&](Range some) {
    for (Index j = some.begin; j < some.end; ++j) {
      if (!multiplies || !is_moderate(cols[j])) {
        for (Index i = 0; i < X.rows; ++i) X(i, j) = times_power_of_two(X(i, j), rows[i] + sign * cols[j]);
        continue;
      }
      const Real<T> weight = times_power_of_two<Real<T>>(1, sign * cols[j]);
      Real<T>* const x = as_real(X).col(j).data();
#pragma omp simd
      for (std::size_t i = 0; i < factors.size(); ++i) x[i] *= factors[i] * weight;
    }
  });
}

/// X(i, j) ← X(i, j)·2^(rows[i] − cols[j]): the solution of a scaled problem in the units of the original.
template <Scalar T>
void restore_units(View<T> X, std::span<const int> rows, std::span<const int> cols, const Context& ctx) {
  shift_entries(X, rows, cols, -1, ctx);
}

}  // namespace eigenworks
