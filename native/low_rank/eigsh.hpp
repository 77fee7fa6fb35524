#pragma once

#include "iterative/extreme_pairs.hpp"

namespace eigenworks {

enum class Which { largest, smallest, magnitude };

template <Scalar T>
struct EigshSolution : RitzPairs<T> {
  /// ‖Av − λv‖ for each pair, and the estimate of ‖A‖₂ that they are judged against.
  Buffer<double> residuals;
  double norm;
};

/// 1 ≤ k ≤ n extreme eigenpairs, ascending, of a Hermitian operator in a safe range.
template <Scalar T>
EigshSolution<T> eigsh(const LinearOperator<T>& A, Which which, const TruncatedOptions& options, const Context& ctx);

}  // namespace eigenworks
