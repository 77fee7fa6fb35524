#pragma once

#include <span>
#include <utility>

#include "core/view.hpp"
/// LAPACK's generalized SVD, for `method: 'lapack'` and the benchmark. Each returns (k, l). U and V may be empty.

namespace eigenworks::lapack {

/// ggsvd3. Throws NoConvergence.
template <Scalar T>
std::pair<Index, Index> generalized_svd(View<T> A, View<T> B, std::span<double> alpha, std::span<double> beta,
                                        View<T> U, View<T> V, View<T> Q);

/// ggsvp3.
std::pair<Index, Index> preprocess_pair(View<double> A, View<double> B, double tolerance_a, double tolerance_b,
                                        View<double> U, View<double> V, View<double> Q);

}  // namespace eigenworks::lapack
