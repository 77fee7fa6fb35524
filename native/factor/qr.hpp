#pragma once

#include "core/context.hpp"
#include "core/view.hpp"

namespace eigenworks {

/// A = Q·R by Householder reflectors. R, whose diagonal is real, overwrites the upper triangle, and the vectors lie
/// below it; tau has min(rows, cols) entries.
template <Scalar T>
void householder_qr(View<T> A, std::span<T> tau, const Context& ctx);

}  // namespace eigenworks
