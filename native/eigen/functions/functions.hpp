#pragma once

#include "core/runtime/context.hpp"
#include "core/view.hpp"

/// Functions of a square matrix A, which is destroyed. A Hermitian A goes by its eigenvalues, and gives an exactly
/// Hermitian result where their images are real. Each throws ERR_NON_FINITE if the result overflows.
namespace eigenworks {

/// By scaling and squaring, with no more squarings than the norms of A's powers call for (Al-Mohy and Higham, 2009).
template <Scalar T>
void matrix_exponential(View<T> A, View<T> out, const Context& ctx);

/// The principal root, on the Schur form (Björck and Hammarling, 1983; Higham, 1987). Throws ERR_SINGULAR if the
/// eigenvalue 0 is defective, and ERR_NOT_POSITIVE_DEFINITE if A is real and its root is not.
template <Scalar T>
void matrix_square_root(View<T> A, View<T> out, const Context& ctx);

/// The principal logarithm, by inverse scaling and squaring on the Schur form (Al-Mohy and Higham, 2012).
/// Throws ERR_SINGULAR if A is singular, and ERR_NOT_POSITIVE_DEFINITE if A is real and its logarithm is not.
template <Scalar T>
void matrix_logarithm(View<T> A, View<T> out, const Context& ctx);

}  // namespace eigenworks
