#pragma once

#include "core/context.hpp"
#include "symmetric/tridiagonal.hpp"

namespace eigenworks {

/// Finds the eigenvalues, ascending, of the Hermitian A, given by its lower triangle, in which no real or imaginary
/// part exceeds `largest`. A is destroyed, or with `vectors` becomes the orthonormal eigenvectors.
template <Scalar T>
void eigh(View<T> A, double largest, std::span<double> values, bool vectors, const Context& ctx);

/// The same for a tridiagonal matrix, whose diagonal becomes the eigenvalues. Z may have no rows.
void eigh_tridiagonal(Tridiagonal T, View<double> Z, const Context& ctx);

}  // namespace eigenworks
