#pragma once

#include "core/memory.hpp"
#include "core/runtime/context.hpp"

namespace eigenworks {

/// For a B that seems singular: whether it still is once the pencil's rows and columns have been balanced.
/// Throws ERR_SINGULAR if the whole pencil is.
template <Scalar T>
bool has_infinite_eigenvalues(ConstView<T> A, ConstView<T> B, const Context& ctx);

}  // namespace eigenworks
