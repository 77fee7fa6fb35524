#pragma once

#include <string>

#include "core/runtime/context.hpp"
#include "core/view.hpp"

namespace eigenworks {

/// A = L·Lᴴ. L overwrites the lower triangle, and what lies above is scratch.
/// Throws ERR_NOT_POSITIVE_DEFINITE, with the failing `pivot`, about the argument called `name`.
template <Scalar T>
void cholesky(View<T> A, const std::string& name, const Context& ctx);

/// The same for the leading columns of a Hermitian matrix. Returns the first pivot that is not positive, or −1.
template <Scalar T>
Index try_cholesky(View<T> A, const Context& ctx);

/// `cholesky` for an A that is about to be inverted. It also throws if A is singular to working precision, which
/// rounding can hide behind positive pivots. A's rows and columns may be scaled in any way.
template <Scalar T>
void regular_cholesky(View<T> A, const std::string& name, const Context& ctx);

/// The same, returning false where that would throw.
template <Scalar T>
bool try_regular_cholesky(View<T> A, const Context& ctx);

}  // namespace eigenworks
