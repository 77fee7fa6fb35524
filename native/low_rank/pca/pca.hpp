#pragma once

#include "core/workspace.hpp"
#include "low_rank/pca/exact_axes.hpp"

namespace eigenworks {

struct PcaOptions {
  Extent extent;
  bool center = true;
  bool scale = false;
  PcaMethod method = PcaMethod::automatic;
  std::uint64_t seed = 0;
  /// Whether products may be taken in floats, where that leaves the result its digits.
  bool single = false;
};

struct PcaSolution {
  /// For each component, the standard deviation of its scores and its share of the variance.
  Buffer<double> deviations;
  Buffer<double> ratios;
  Matrix<double> components;
  PcaMethod method;
  /// One of the two is empty.
  Matrix<double> scores = {};
  Matrix<float> float_scores = {};
};

struct ScoreStorage {
  View<double> doubles;
  View<float> floats;
};

/// The principal components of at least two samples. `mean` and `scales` get what is subtracted from each column and
/// what it is then divided by; a constant column is left unscaled. The scores go in `storage` if that fits.
PcaSolution pca(const Samples& X, const PcaOptions& options, std::span<double> mean, std::span<double> scales,
                ScoreStorage storage, const Context& ctx);

Workspace pca_workspace(Index rows, Index cols, const PcaOptions& options);

/// The same as `pca_transform` for one sample, without its care for extreme scales. False if a score is not finite.
bool try_scores(std::span<const double> sample, std::span<const double> mean, std::span<const double> scales,
                View<const double> components, std::span<double> scores, const Context& ctx);

/// scores ← ((X − mean) / scales)·components. For scores in floats, X must be dense.
template <std::floating_point Score>
void pca_transform(const Samples& X, std::span<const double> mean, std::span<const double> scales,
                   View<const double> components, View<Score> scores, const Context& ctx);

}  // namespace eigenworks
