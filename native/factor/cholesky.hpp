#pragma once

#include <string>

#include "core/context.hpp"
#include "core/view.hpp"

namespace eigenworks {

/// A = L·Lᴴ. L overwrites the lower triangle, and what lies above is scratch.
/// Throws ERR_NOT_POSITIVE_DEFINITE, with the failing `pivot`, about the argument called `name`.
template <Scalar T>
void cholesky(View<T> A, const std::string& name, const Context& ctx);

}  // namespace eigenworks
