#pragma once

#include "core/runtime/context.hpp"
#include "core/scratch.hpp"
#include "dense/transforms/givens.hpp"
#include "gpu/resident.hpp"

namespace eigenworks {

/// A run of neighbouring indices, in the direction that a bulge is chased.
struct Path {
  Index start = 0;
  Index step = 1;    ///< +1 or −1.
  Index length = 0;  ///< The indices visited.

  static Path over(Range r, bool downward) {
    return downward ? Path{r.begin, 1, r.size()} : Path{r.end - 1, -1, r.size()};
  }
  Index operator[](Index k) const { return start + k * step; }
  /// The index of the off-diagonal entry between steps k and k + 1.
  Index link(Index k) const { return (*this)[k] - (step < 0 ? 1 : 0); }
  Path sub(Range r) const { return {(*this)[r.begin], step, r.size()}; }
};

struct RotationTuning {
  /// Rotations held back, as a share of the entries of Z. Each takes two doubles.
  double capacity_share = 0.06;
  Index min_capacity = 16384;
  /// A wavefront advances this many columns at a time, through this many sweeps, within the first-level cache.
  Index wave_columns = 96;
  Index wave_sweeps = 32;
  bool fuse = true;
  /// With fewer rows, each rotation is applied at once, while the next one waits for its square root.
  Index min_packed_rows = 12;
};

/// Gathers sweeps of rotations and applies many at once to the columns of Z, so that Z streams through memory rarely
/// (Van Zee, van de Geijn and Quintana-Ortí, 2014). A complex Z enters as its real view; an empty Z ignores all.
class RotationQueue {
 public:
  RotationQueue(View<double> Z, const Context& ctx, const RotationTuning& tuning = {});

  /// Starts a sweep. Rotation k of it acts on columns x = path[k] and y = path[k + 1].
  void begin_sweep(Path path);
  /// Sets rotation k of the present sweep, which needs c ≥ 0. Every one must be set.
  void set(Index k, Rotation g) {
    if (packed_) {
      sweep_[k] = g;
    } else if (Z_.rows > 0) {
      g.apply(Z_.col(path_[k]), Z_.col(path_[k + 1]));
    }
  }
  /// Applies all that is pending.
  void flush();

 private:
  /// Sweeps in one direction whose rotations are interleaved as the fused kernel reads them.
  struct Group {
    Path path;
    Index offset;
  };
  using Pass = cuda::RotationPass;

  bool joins_open_group(Path path) const;
  void close_group();
  void apply_groups();
  void rotate_on_processor(std::span<const Pass> passes) const;
  void rotate_on_device(std::span<const Pass> passes);
  ScratchVector<Pass> wavefront_schedule() const;
  void rotate_panel(View<double> rows, std::span<const Pass> passes, std::span<double> panel) const;

  View<double> Z_;
  Context ctx_;
  RotationTuning tuning_;
  const kernels::RotationKernels& kernel_;
  Device* device_;
  /// Z with spare columns on either side, from the first rotations until `flush`.
  std::optional<Resident<double>> resident_;
  Index fused_;
  bool packed_;

  Matrix<Rotation> open_;  ///< A column for each sweep of the group being formed.
  ScratchVector<Path> open_paths_;
  Path path_;
  Rotation* sweep_ = nullptr;

  Buffer<kernels::Shears> log_;
  Index logged_ = 0;
  ScratchVector<Group> groups_;
  Range touched_;
};

}  // namespace eigenworks
