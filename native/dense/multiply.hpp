#pragma once

#include <vector>

#include "core/runtime/context.hpp"
#include "core/view.hpp"

namespace eigenworks {

/// A multiple of every product kernel's tile, at which rows are best cut.
inline constexpr Index product_grain = 24;

/// C ← A·B. Like every product here it is shared among the context's threads and can be cancelled.
template <Scalar T>
void multiply(Factor<T> A, Factor<T> B, View<T> C, const Context& ctx);

/// The same with the threads sharing the rows of B, if there are enough. Where they share them in the work before and
/// after too, B stays in their caches.
template <Scalar T>
void multiply_by_depth(Factor<T> A, Factor<T> B, View<T> C, const Context& ctx);

/// C ← A·B, given the largest part of each factor. Sums that overflow on the way give ±∞ or cancel, never NaN.
template <Scalar T>
void multiply_safely(Factor<T> A, double largest_a, Factor<T> B, double largest_b, View<T> C, const Context& ctx);

/// C += alpha·A·B.
template <Scalar T>
void add_product(double alpha, Factor<T> A, Factor<T> B, View<T> C, const Context& ctx);

/// C += alpha·A·B on and below the diagonal. What lies above it becomes unspecified.
template <Scalar T>
void add_lower_product(double alpha, Factor<T> A, Factor<T> B, View<T> C, const Context& ctx);

/// C ← −A·B. With `lower`, only on and below the diagonal of a C that may be tall.
template <Scalar T>
void set_negated_product(Factor<T> A, Factor<T> B, View<T> C, bool lower, const Context& ctx);

/// G += AᵀA, likewise on and below the diagonal only.
template <std::floating_point R>
void add_gram(Operand<R> A, View<R> G, const Context& ctx);

/// `add_lower_product` on one thread, for the entries (i, j) with j − i ≤ last_superdiagonal.
template <Scalar T>
void add_trapezoid_product(double alpha, Factor<T> A, Factor<T> B, View<T> C, Index last_superdiagonal);

/// The rows that one task takes of a trailing update. Taller strips make faster products, if there are still enough.
inline Index update_strip_height(Index rows) { return rows > 1200 ? 240 : 120; }

/// Y ← A·X for a Hermitian A, reading its lower triangle once. What lies above the diagonal is scratch.
template <Scalar T>
void multiply_hermitian(View<T> A, ConstView<T> X, View<T> Y, const Context& ctx);

/// For each group of `kernels::band_columns` columns of W, the range of rows outside which the group is zero.
template <Scalar T>
std::vector<Range> find_band(ConstView<T> W);

/// The leading columns of Z ← Z·W, by panels of rows, so that no copy of Z is needed. Given the `band` of a small W,
/// its zeros cost nothing.
template <Scalar T>
void multiply_in_place(View<T> Z, ConstView<T> W, const Context& ctx, std::span<const Range> band = {});

}  // namespace eigenworks
