#pragma once

#include <span>

#include "dense/columns.hpp"

namespace eigenworks {

/// Scales x by a unit number, which it returns, so that its largest entry is real and positive. Of entries that tie
/// to within rounding the first is taken, so that symmetric modes get the same sign from every method.
template <Scalar T>
T fix_phase(std::span<T> x) {
  // A power of two keeps the squares in range; generalized eigenvectors can be of any size.
  Real<T> factor = 1;
  const auto largest_square = [&] {
    return largest_of(std::ssize(x), [&](Index i) { return abs_squared(factor * x[i]); });
  };
  double largest = largest_square();
  if (!(largest > smallest_safe<T> && largest < infinity)) {
    factor = unit_scale<T>(largest_part(x));
    largest = largest_square();
  }
  const auto lead =
      std::ranges::find_if(x, [&](T entry) { return abs_squared(factor * entry) >= phase_tie<T> * largest; });
  if (lead == x.end() || *lead == T(0)) return 1;
  const Real<T> modulus = std::abs(*lead);
  const T phase = conjugate(*lead) / modulus;
  if (phase != T(1)) scale(x, phase);
  *lead = modulus;
  return phase;
}

template <Scalar T>
void fix_phases(View<T> Z, const Context& ctx) {
  for_column_blocks(Z, ctx, [&](Range cols) {
    for (Index j = cols.begin; j < cols.end; ++j) fix_phase(Z.col(j));
  });
}

}  // namespace eigenworks
