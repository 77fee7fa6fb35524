#pragma once

#include "core/choices.hpp"
#include "low_rank/pca/table.hpp"

namespace eigenworks {

enum class PcaMethod { automatic, svd, covariance, block_lanczos };
constexpr auto choices_of(PcaMethod) { return choices("PcaMethod", "auto", "svd", "covariance", "block-lanczos"); }

/// The leading singular values of a table, with the vectors that go with them on its shorter side.
struct Axes {
  Buffer<double> values;
  Matrix<double> vectors;
  /// The Frobenius norm of the table.
  double total;
  PcaMethod method;
  /// Whether they come from products of floats.
  bool in_floats = false;
};

/// How many are wanted: `count`, or as few as hold `share` of the total square, if that is positive.
struct Extent {
  Index count;
  double share = 0;

  /// More than there are values if these do not reach the share.
  Index resolve(std::span<const double> values, double total) const;
};

/// Reads X once, slab by slab, into its Gram matrix or its triangular factor. `automatic` takes the first, which is
/// four times faster, where that is worth it and leaves the last wanted value eleven digits.
Axes exact_axes(const Table& X, Extent extent, PcaMethod method, const Context& ctx);

/// The same from a Gram matrix whose products are taken in floats, for a dense X in their safe range. It gives nothing
/// if X is too small for that to be worth it, or if a wanted value would not have its digits.
std::optional<Axes> axes_in_floats(const Table& X, Extent extent, const Context& ctx);

}  // namespace eigenworks
