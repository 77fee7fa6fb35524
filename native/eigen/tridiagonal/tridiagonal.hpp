#pragma once

#include <span>

#include "core/entrywise.hpp"

namespace eigenworks {

/// A real symmetric tridiagonal matrix: diagonal d, and off-diagonal e, which is one shorter.
struct Tridiagonal {
  std::span<double> d;
  std::span<double> e;

  Index size() const { return std::ssize(d); }
  Tridiagonal block(Range r) const { return {slice(d, r), slice(e, {r.begin, std::max(r.begin, r.end - 1)})}; }
  double largest_entry() const { return std::max(largest_part(d), largest_part(e)); }

  double row_sum(Index i) const {
    return (i > 0 ? std::abs(e[i - 1]) : 0) + std::abs(d[i]) + (i + 1 < size() ? std::abs(e[i]) : 0);
  }

  /// The 1-norm, which bounds every eigenvalue.
  double norm() const {
    double largest = 0;
    for (Index i = 0; i < size(); ++i) largest = std::max(largest, row_sum(i));
    return largest;
  }

  /// The block that starts at row `begin` and ends at the first coupling that is negligible beside its neighbours.
  Range unreduced_block_from(Index begin) const {
    Index j = begin;
    while (j + 1 < size() &&
           std::abs(e[j]) > unit_roundoff<double> * std::sqrt(std::abs(d[j])) * std::sqrt(std::abs(d[j + 1])))
      ++j;
    return {begin, j + 1};
  }

  /// Brings the largest entry near 1, exactly, and returns the factor used.
  double normalize() const {
    const double factor = unit_scale<double>(largest_entry());
    scale(d, factor);
    scale(e, factor);
    return factor;
  }
};

}  // namespace eigenworks
