#pragma once

#include <array>

#include "core/view.hpp"

namespace eigenworks {

/// The largest system that the 2 × 2 blocks of Schur forms give rise to.
inline constexpr Index largest_block_system = 8;

/// x ← M⁻¹·x by elimination with complete pivoting, for an M of up to that order, which is destroyed. A pivot below
/// `floor` is replaced by it.
template <Scalar T>
void solve_with_complete_pivoting(View<T> M, std::span<T> x, double floor) {
  const Index n = M.rows;
  std::array<Index, largest_block_system> exchanged{};
  for (Index k = 0; k < n; ++k) {
    Index row = k, col = k;
    double largest = 0;
    for (Index j = k; j < n; ++j) {
      for (Index i = k; i < n; ++i) {
        const double size = largest_part(M(i, j));
        const bool better = size > largest;
        row = better ? i : row;
        col = better ? j : col;
        largest = better ? size : largest;
      }
    }
    for (Index j = k; j < n; ++j) std::swap(M(k, j), M(row, j));
    for (Index i = 0; i < n; ++i) std::swap(M(i, k), M(i, col));
    std::swap(x[k], x[row]);
    exchanged[k] = col;
    if (largest < floor) M(k, k) = floor;
    for (Index i = k + 1; i < n; ++i) {
      const T multiplier = M(i, k) / M(k, k);
      for (Index j = k + 1; j < n; ++j) M(i, j) -= multiplier * M(k, j);
      x[i] -= multiplier * x[k];
    }
  }
  for (Index k = n - 1; k >= 0; --k) {
    for (Index j = k + 1; j < n; ++j) x[k] -= M(k, j) * x[j];
    x[k] /= M(k, k);
  }
  for (Index k = n - 1; k >= 0; --k) std::swap(x[k], x[exchanged[k]]);
}

}  // namespace eigenworks
