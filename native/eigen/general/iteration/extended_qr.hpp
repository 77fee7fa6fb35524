#pragma once

#include <vector>

#include "eigen/general/iteration/factored_form.hpp"

namespace eigenworks {

struct ExtendedQrTuning {
  /// Blocks up to this order take one shift at a time, and have no early deflation.
  Index small_block = 48;
  /// The same for the shifts of the block's corner when only eigenvalues are wanted, where a lone step is cheap.
  Index small_block_for_values = 128;
  /// The most steps that are chased together.
  Index train = 16;
  /// No steps follow an early deflation that finds more than this share of its window.
  double nibble = 0.3;
  /// The largest share of a block that the window of middle deflation may be. A larger one costs more than the split
  /// saves, and it saves less where early deflation is at work.
  double middle_share = 0.75;
  double middle_share_with_early_deflation = 0.5;

  /// A round has a shift for every ten rows of its block, within limits.
  static Index shifts(Index order) { return std::clamp<Index>(order / 10, 6, 32); }
  /// Larger than the number of shifts, so that enough values are left over to be the next shifts.
  static Index deflation_window(Index order) { return std::min(order - 1, 2 * shifts(order)); }
};

struct ExtendedQrOptions {
  /// The positions of the rotators from the top, repeated as needed. Empty means all left, as in a Hessenberg matrix.
  std::vector<Position> pattern;
  /// Starts from the Hessenberg pattern, and lets each step choose the position that suits its shift.
  bool adaptive = false;
  /// Without the standard test, only the last rotator of a block and exact identities deflate, until the iteration
  /// stalls.
  bool rotator_deflation = true;
  bool early_deflation = true;
  bool middle_deflation = true;
  Index max_steps_per_value = 60;
  ExtendedQrTuning tuning;
};

/// The extended QR algorithm with the deflations of Mach and Vandebril (2014), for a Hessenberg H whose largest entry
/// is near 1. H becomes triangular. Throws NoConvergence.
void extended_qr(const SchurProblem<Complex>& problem, const ExtendedQrOptions& options, SchurStatistics& statistics,
                 const Context& ctx);

}  // namespace eigenworks
