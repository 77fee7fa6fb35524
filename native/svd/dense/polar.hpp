#pragma once

#include "core/runtime/context.hpp"
#include "core/view.hpp"

namespace eigenworks {

/// A = U·P for an A of any shape and scale, which is destroyed. U has A's shape, and orthonormal columns or, if it is
/// wide, rows. P is Hermitian and positive semidefinite.
template <Scalar T>
void polar_decomposition(View<T> A, View<T> U, View<T> P, const Context& ctx);

}  // namespace eigenworks
