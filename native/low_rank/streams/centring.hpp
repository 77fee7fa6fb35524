#pragma once

// Prepares new samples, a column each, for an incremental SVD, so that they add exactly the growth of the scatter
// matrix.

#include "dense/columns.hpp"
#include "kernels/level2.hpp"
#include "low_rank/pca/table.hpp"

namespace eigenworks {

/// A sample x becomes (x − own) + pull.
struct Centring {
  std::span<double> own, pull;
};

/// Also moves `mean`, that of the `seen` earlier samples, to the mean of all.
template <class Entry>
void find_centring(View<Entry> samples, double seen, std::span<double> mean, Centring centring, const Context& ctx) {
  const double all = seen + static_cast<double>(samples.cols);
  const auto [own, pull] = centring;
  column_means(Samples(Stored<Entry>{transposed(samples), 0}), own, ctx);
  for (Index i = 0; i < samples.rows; ++i) {
    // The gap d between the means adds ddᵀ·seen·count/all, which is shared among the samples.
    pull[i] = (own[i] - mean[i]) * std::sqrt(seen / all);
    mean[i] = own[i] - (own[i] - mean[i]) * (seen / all);
  }
}

/// Returns the norm of `centred`, which may be `samples` itself.
template <class Entry>
double load_centred(View<Entry> samples, Centring centring, View<double> centred, const Context& ctx) {
  const Buffer<double> lengths(samples.cols);
  for_column_blocks(samples, ctx, [&](Range cols) {
    for (Index j = cols.begin; j < cols.end; ++j) {
      for (Index i = 0; i < samples.rows; ++i) centred(i, j) = (samples(i, j) - centring.own[i]) + centring.pull[i];
      lengths[j] = length(centred.col(j));
    }
  });
  return length(lengths);
}

}  // namespace eigenworks
