#pragma once

#include "bidiagonal/bidiagonal.hpp"
#include "iterative/extreme_pairs.hpp"

namespace eigenworks {

/// Triplets with, for each, √(‖Av − σu‖² + ‖Aᴴu − σv‖²) / √2.
template <Scalar T>
struct MeasuredTriplets : Triplets<T> {
  Buffer<double> residuals;
};

/// Subspace iteration on a random block (Rokhlin, Szlam and Tygert, 2009), normalized by LU after each product
/// (Szlam, Kluger and Tygert, 2014), for rows ≥ cols. q iterations take 2q + 2 passes, and the residuals one more.
template <Scalar T>
MeasuredTriplets<T> randomized_svd(const LinearOperator<T>& A, const TruncatedOptions& options, Monitor& monitor,
                                   const Context& ctx);

/// The same number of passes, keeping every block (Musco and Musco, 2015). After sixteen blocks it restarts.
template <Scalar T>
MeasuredTriplets<T> block_krylov_svd(const LinearOperator<T>& A, const TruncatedOptions& options, Monitor& monitor,
                                     const Context& ctx);

/// The self-adjoint form of `randomized_svd`, in which an iteration is one product. The Nyström finish needs a
/// positive semidefinite H.A, and throws ERR_NOT_POSITIVE_DEFINITE if it meets another.
template <Scalar T>
RitzPairs<T> randomized_eigenpairs(const Eigenproblem<T>& H, const TruncatedOptions& options, Monitor& monitor,
                                   const Context& ctx);

}  // namespace eigenworks
