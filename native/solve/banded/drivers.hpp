#pragma once

#include "core/workspace.hpp"
#include "solve/banded/band_factor.hpp"
#include "solve/banded/tridiagonal_solve.hpp"

namespace eigenworks {

/// Pivoting widens the band by its lower half. A few vectors come on top.
inline Workspace band_workspace(Index n, Index below, Index above) { return {area(n, 2 * below + above + 9)}; }

/// `partitions` is 0 for the default. Beyond two chunks the spikes take back most of the gain, so that is two on any
/// number of threads.
template <Scalar T>
BandFactor<T> factor_band(const BandMatrix<T>& A, BandStructure structure, Index partitions, const Context& ctx) {
  return ctx.stage_for("factorization", 0, 1, [&](const Context& stage) {
    return BandFactor<T>(A, structure, partitions > 0 ? partitions : std::min<Index>(2, ctx.threads()), stage);
  });
}

template <Scalar T>
void solve_factored(const BandFactor<T>& factor, View<T> B, const Context& ctx) {
  ctx.stage("solving", 0, 1, [&](const Context& stage) { factor.solve(B, stage); });
}

/// B ← A⁻¹·B.
template <Scalar T>
void solve_band(const BandMatrix<T>& A, BandStructure structure, Index partitions, View<T> B, const Context& ctx) {
  if (B.cols == 1 && partitions == 0 && structure == BandStructure::general && is_plain_tridiagonal(A))
    return ctx.stage("solving", 0, 1, [&](const Context& stage) { solve_tridiagonal_once(A, B.col(0), stage); });
  solve_factored(factor_band(A, structure, partitions, ctx.part(0, 0.7)), B, ctx.part(0.7, 1));
}

}  // namespace eigenworks
