#pragma once

#include "eigen/functions/schur_basis.hpp"

/// What the square root and the logarithm share: their branch cut along the negative real axis, and roots of Schur
/// forms.
namespace eigenworks {

/// The square roots of the eigenvalues, on the principal branch. A value on the cut takes the side above it, and so do
/// all those that rounding has scattered from it. For a real matrix such a value is ERR_NOT_POSITIVE_DEFINITE, about
/// the named `function`.
template <Scalar T>
Buffer<Complex> principal_roots(const SchurBasis<T>& basis, const char* function, const Context& ctx);

/// Sets the diagonal blocks of F to f of those of the Schur form S, which has these eigenvalues. F may be S.
template <Scalar T>
void map_diagonal_blocks(ConstView<T> S, std::span<const Complex> values, std::span<const Complex> images, View<T> F);

/// Overwrites a Schur form by the square root that has these `roots` of its eigenvalues. No two may add up to zero.
/// The root of each half is found first, and the block between them solves a Sylvester equation (Deadman, Higham and
/// Ralha, 2013).
template <Scalar T>
void take_root(View<T> S, std::span<const Complex> values, std::span<const Complex> roots, const Context& ctx);

}  // namespace eigenworks
