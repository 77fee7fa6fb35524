#pragma once

#include "core/view.hpp"

namespace eigenworks {

/// |entry(0)| + … + |entry(count − 1)|. The squares of complex entries must be in range.
template <class Entry>
double sum_of_moduli(Index count, const Entry& entry) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (Index i = 0; i < count; ++i) {
    if constexpr (is_complex<decltype(entry(i))>) {
      sum += std::sqrt(abs_squared(entry(i)));
    } else {
      sum += std::abs(entry(i));
    }
  }
  return sum;
}

/// The largest such sum of a column.
template <Scalar T>
double one_norm(ConstView<T> A) {
  double norm = 0;
  for (Index j = 0; j < A.cols; ++j) norm = std::max(norm, sum_of_moduli(A.rows, [&](Index i) { return A(i, j); }));
  return norm;
}

}  // namespace eigenworks
