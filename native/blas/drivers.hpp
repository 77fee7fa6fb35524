#pragma once

#include <span>

#include "core/view.hpp"

/// LAPACK's own drivers, for `method: 'lapack'`. They run on one thread and cannot be interrupted.
/// Each throws NoConvergence.
namespace eigenworks::lapack {

/// syevd or heevd on the lower triangle. With `vectors` they overwrite A.
template <Scalar T>
void hermitian_eigen(View<T> A, std::span<double> values, bool vectors);

/// stevd. The eigenvalues overwrite d; Z may be empty.
void tridiagonal_eigen(std::span<double> d, std::span<double> e, View<double> Z);

/// gesdd, or gesvd where that fails to converge, for rows ≥ cols. A is kept. U is thin or square, and with Vh may be
/// empty.
template <Scalar T>
void singular_values(ConstView<T> A, std::span<double> values, View<T> U, View<T> Vh);

/// gees: overwrites A with its Schur form, and Z, which may be empty, with the Schur vectors.
template <Scalar T>
void schur(View<T> A, View<T> Z);

/// gges: overwrites A and B with their generalized Schur form, and Q and Z with its vectors.
template <Scalar T>
void generalized_schur(View<T> A, View<T> B, View<T> Q, View<T> Z);

}  // namespace eigenworks::lapack
