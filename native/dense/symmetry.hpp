#pragma once

#include "core/runtime/context.hpp"
#include "core/view.hpp"

namespace eigenworks {

/// Whether a square A has the pattern of a Hermitian matrix, and its entries up to their own rounding errors. Scaling
/// a row and its column does not change the answer.
template <Scalar T>
bool is_hermitian(View<const T> A, const Context& ctx);

/// `mirror_lower`, shared among the threads.
template <Scalar T>
void mirror_lower(View<T> A, const Context& ctx);

/// A ← (A + Aᴴ)/2.
template <Scalar T>
void make_hermitian(View<T> A, const Context& ctx);

}  // namespace eigenworks
