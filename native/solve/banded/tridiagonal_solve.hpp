#pragma once

#include "core/runtime/context.hpp"
#include "solve/banded/band_matrix.hpp"

namespace eigenworks {

/// Whether `solve_tridiagonal_once` can take this matrix.
template <Scalar T>
bool is_plain_tridiagonal(const BandMatrix<T>& A) {
  return A.n >= 4 && A.below == 1 && A.above == 1 && !A.hermitian && std::ranges::count(A.diagonals, nullptr) == 0;
}

/// x ← A⁻¹·x by elimination with partial pivoting from both ends at once. It keeps no factor, and so passes over a
/// third of the memory that the general solver would. Throws ERR_SINGULAR.
template <Scalar T>
void solve_tridiagonal_once(const BandMatrix<T>& A, std::span<T> x, const Context& ctx);

}  // namespace eigenworks
