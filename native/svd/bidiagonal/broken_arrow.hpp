#pragma once

#include "eigen/tridiagonal/merge_basis.hpp"

namespace eigenworks {

/// M = diag(d) with row `middle` replaced by z, where d[middle] = 0, between the bases of its two sides
/// (Gu and Eisenstat, 1995). The largest entry of M must be near 1.
template <std::floating_point Entry>
struct BrokenArrow {
  /// Smaller entries of z, and smaller gaps in d, are dropped. Smaller entries of d, and z[middle], are raised.
  static constexpr double tolerance = 4 * epsilon<Entry>;

  std::span<double> d;
  std::span<double> z;
  Index middle;
  /// It may have no rows.
  MergeBasis<Entry>& left;
  MergeBasis<Entry>& right;

  /// Makes d the singular values, in no order, and multiplies the bases by the vectors. It uses up z and both bases.
  void solve(const Context& ctx) const;

 private:
  /// The indices, by ascending d, that still need the secular equation; `middle` leads them.
  std::vector<Index> deflate() const;
};

}  // namespace eigenworks
