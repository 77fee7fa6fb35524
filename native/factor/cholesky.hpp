#pragma once

#include <string>

#include "blas/blas.hpp"
#include "core/context.hpp"
#include "core/view.hpp"

namespace eigenworks {

using blas::Side;

/// B ← op(L)⁻¹·B or B·op(L)⁻¹, for a lower triangular L.
template <Scalar T>
void solve_lower(Side side, Factor<T> L, View<T> B, const Context& ctx);

/// A = L·Lᴴ. L overwrites the lower triangle, and what lies above is scratch.
/// Throws ERR_NOT_POSITIVE_DEFINITE, with the failing `pivot`, about the argument called `name`.
template <Scalar T>
void cholesky(View<T> A, const std::string& name, const Context& ctx);

}  // namespace eigenworks
