#pragma once

#include "iterative/davidson.hpp"
#include "iterative/subspace.hpp"

namespace eigenworks {

enum class TruncatedMethod { randomized, block_krylov, nystrom, lanczos, block_lanczos, subspace, trace_min, davidson };

struct TruncatedOptions {
  Index k = 1;
  TruncatedMethod method = TruncatedMethod::block_lanczos;
  Stopping stopping;
  Index oversample = 10;
  std::uint64_t seed = 0;
  Acceleration acceleration;
  Correction correction = Correction::diagonal;
};

/// Residuals cannot be expected to fall below this, relative to the norm.
inline constexpr double residual_floor = 40 * epsilon;

/// How closely the pairs of a problem are wanted, and can be had.
struct Accuracy {
  Monitor::Goal goal;
  /// Values below this share of a run's leading one are lost in its rounding errors. A later run finds them.
  double reach = 0;
};

/// An orthonormal basis for the k most wanted eigenvectors of H, or the best that was found when `monitor` gave up.
/// The method runs as often as it takes, each time on the complement of what has converged, which it locks in H: for
/// values that were out of reach, for more copies of a value that fills a Lanczos block, and for the other end of the
/// spectrum where magnitudes are wanted of a method that knows only one.
template <Scalar T>
Matrix<T> extreme_vectors(Eigenproblem<T>& H, const TruncatedOptions& options, const Accuracy& accuracy,
                          Monitor& monitor, const Context& ctx);

}  // namespace eigenworks
