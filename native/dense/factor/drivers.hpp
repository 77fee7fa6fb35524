#pragma once

// The factorizations as users get them: of a matrix of any scale, whose largest part is given, with the factors spelt
// out.

#include "dense/columns.hpp"
#include "dense/factor/cholesky.hpp"
#include "dense/factor/explicit_qr.hpp"
#include "dense/factor/lu.hpp"
#include "dense/load.hpp"

namespace eigenworks {

/// As `explicit_qr`.
template <Scalar T>
auto qr_factors(View<T> A, double largest, bool pivot, View<T> Q, View<T> R, const Context& ctx) {
  return ctx.stage_for("qr factorization", 0, 1, [&](const Context& stage) {
    const double factor = safe_scale<T>(largest);
    scale(A, factor);
    auto order = explicit_qr(A, pivot, Q, R, stage);
    scale(R, 1 / factor);
    return order;
  });
}

/// L overwrites the leading columns of A. Returns the row of A that each row of L·U is.
template <Scalar T>
auto lu_factors(View<T> A, double largest, View<T> U, const Context& ctx) {
  return ctx.stage_for("lu", 0, 1, [&](const Context& stage) {
    const double factor = safe_scale<T>(largest);
    scale(A, factor);
    auto order = factor_lu(A, stage).order;
    if (largest_part_or_infinity<T>(A, stage) == infinity)
      throw Error("ERR_NON_FINITE", "The LU factors of a overflow. Use qr.");
    for_column_blocks(A, stage, [&](Range cols) {
      for (Index j = cols.begin; j < cols.end; ++j) {
        const Index height = std::min(j + 1, U.rows);
        std::copy_n(A.col(j).begin(), height, U.col(j).begin());
        std::ranges::fill(U.col(j, height), T(0));
        std::fill_n(A.col(j).begin(), height, T(0));
        if (j < U.rows) A(j, j) = 1;
      }
    });
    scale(U, 1 / factor);
    return order;
  });
}

/// L overwrites A.
template <Scalar T>
void cholesky_factor(View<T> A, const Context& ctx) {
  ctx.stage("cholesky", 0, 1, [&](const Context& stage) {
    cholesky(A, "a", stage);
    for_column_blocks(A, stage, [&](Range cols) {
      for (Index j = cols.begin; j < cols.end; ++j) std::fill_n(&A(0, j), j, T(0));
    });
  });
}

}  // namespace eigenworks
