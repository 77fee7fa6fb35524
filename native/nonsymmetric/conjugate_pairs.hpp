#pragma once

#include <vector>

#include "core/view.hpp"

namespace eigenworks {

/// The eigenvalues of a real matrix that were found in complex arithmetic, made exactly real or conjugate.
struct ConjugatePairs {
  /// Pairs are adjacent, with the value above the real axis first.
  std::vector<Complex> values;
  /// The given value that each came from.
  std::vector<Index> order;
};

/// Matches each value with the nearest mirror image, its own included. A pair takes the upper value and its conjugate,
/// which is as good an eigenvalue of a real matrix.
ConjugatePairs match_conjugates(std::span<const Complex> values);

}  // namespace eigenworks
