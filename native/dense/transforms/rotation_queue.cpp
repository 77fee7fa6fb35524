#include "dense/transforms/rotation_queue.hpp"

#include "core/flush_denormals.hpp"
#include "core/prefetch.hpp"
#include "kernels/dispatch.hpp"

namespace eigenworks {
namespace {

Range extent(Path path) {
  const Index last = path[path.length - 1];
  return {std::min(path.start, last), std::max(path.start, last) + 1};
}

Range extent(std::span<const Path> paths) {
  Range all;
  for (const Path& path : paths) all = hull(all, extent(path));
  return all;
}

/// The columns among `cols` from the first to the last that is not zero.
Range nonzero_columns(View<const double> A, Range cols) {
  const auto is_zero = [&](Index j) { return std::ranges::all_of(A.col(j), [](double x) { return x == 0; }); };
  while (!cols.empty() && is_zero(cols.begin)) ++cols.begin;
  while (!cols.empty() && is_zero(cols.end - 1)) --cols.end;
  return cols;
}

/// Short columns far apart defeat the hardware's prefetching, hence our own.
void copy_strip(View<const double> from, View<double> to) {
  constexpr Index ahead = 12;
  for (Index j = 0; j < to.cols; ++j) {
    for (Index i = 0; i < to.rows + 7; i += 8) {
      prefetch(from.data + (j + ahead) * from.stride + i);
      prefetch(to.data + (j + ahead) * to.stride + i);
    }
    std::copy_n(&from(0, j), to.rows, &to(0, j));
  }
}

}  // namespace

RotationQueue::RotationQueue(View<double> Z, const Context& ctx, const RotationTuning& tuning)
    : Z_(Z),
      ctx_(ctx.quiet()),
      tuning_(tuning),
      kernel_(kernels::active().rotations),
      device_(ctx.device_for(Z.rows * Z.cols)),
      fused_(device_ != nullptr ? cuda::RotateWavefront::fused : (tuning.fuse ? kernel_.fused_sweeps : 1)),
      packed_(Z.rows >= tuning.min_packed_rows),
      open_paths_(ctx.scratch()),
      groups_(ctx.scratch()) {
  if (!packed_) return;
  open_ = Matrix<Rotation>(Z.cols, fused_, ctx.scratch());
  const auto wanted = static_cast<Index>(tuning.capacity_share * static_cast<double>(Z.rows * Z.cols));
  log_ = Buffer<kernels::Shears>(
      std::max({wanted, std::min(tuning.min_capacity, 2 * Z.cols * Z.cols), fused_ * (Z.cols + fused_)}),
      ctx.scratch());
}

void RotationQueue::begin_sweep(Path path) {
  path_ = path;
  if (!packed_) return;
  if (!joins_open_group(path)) close_group();
  sweep_ = &open_(0, std::ssize(open_paths_));
  open_paths_.push_back(path);
}

void RotationQueue::flush() {
  close_group();
  apply_groups();
  if (resident_) resident_->get(Z_, 0, fused_);
  resident_.reset();
}

bool RotationQueue::joins_open_group(Path path) const {
  if (open_paths_.empty()) return true;
  if (std::ssize(open_paths_) == fused_ || path.step != open_paths_[0].step) return false;
  // A group is padded with identities over the gaps between its sweeps.
  const Range present = extent(open_paths_);
  return hull(present, extent(path)).size() <= present.size() + path.length;
}

void RotationQueue::close_group() {
  if (open_paths_.empty()) return;
  const Range columns = extent(open_paths_);
  const Path whole = Path::over(columns, open_paths_[0].step > 0);
  const Index size = (whole.length + fused_ - 2) * fused_;
  if (logged_ + size > std::ssize(log_)) apply_groups();

  const std::span<kernels::Shears> g = slice(log_, {logged_, logged_ + size});
  std::ranges::fill(g, kernels::Shears{});
  for (Index h = 0; h < std::ssize(open_paths_); ++h) {
    const Path path = open_paths_[h];
    const Index first_wave = (path.start - whole.start) * whole.step + h;
    for (Index k = 0; k + 1 < path.length; ++k) g[(first_wave + k) * fused_ + h] = open_(k, h).shears();
  }
  groups_.push_back({whole, logged_});
  logged_ += size;
  touched_ = hull(touched_, columns);
  open_paths_.clear();
}

/// Orders the work of consecutive groups along anti-diagonals. A column leaves one group fused_ waves after it entered,
/// so each group trails the one before by that much.
ScratchVector<RotationQueue::Pass> RotationQueue::wavefront_schedule() const {
  ScratchVector<Pass> passes(ctx_.scratch());
  const Index depth = std::max<Index>(1, tuning_.wave_sweeps / fused_);
  for (auto batch = groups_.begin(); batch != groups_.end();) {
    const Index step = batch->path.step;
    const auto last = std::find_if(batch, batch + std::min(depth, groups_.end() - batch),
                                   [&](const Group& group) { return group.path.step != step; });
    // The times at which a group's waves run.
    const auto times = [&](auto group) {
      return Range{0, group->path.length + fused_ - 2} + (group->path.start * step + (group - batch) * fused_);
    };
    Range all;
    for (auto group = batch; group != last; ++group) all = hull(all, times(group));

    for (Index now = all.begin; now < all.end; now += tuning_.wave_columns) {
      for (auto group = batch; group != last; ++group) {
        const Range own = times(group);
        const Range waves = Range{std::max(now, own.begin), std::min(now + tuning_.wave_columns, own.end)} - own.begin;
        if (waves.empty()) continue;
        passes.push_back(
            {group->path[waves.begin - fused_ + 1], step, waves.size(), group->offset + waves.begin * fused_});
      }
    }
    batch = last;
  }
  return passes;
}

void RotationQueue::rotate_panel(View<double> rows, std::span<const Pass> passes, std::span<double> panel) const {
  // While Z is still close to the identity most of a panel is zero, and rotating zeros changes nothing.
  Range live = nonzero_columns(rows, touched_);
  if (live.empty()) return;

  // Waves run fused_ columns past either end, on identities.
  const Index height = kernel_.panel_rows;
  const View<double> packed{panel.data() + fused_ * height, rows.rows, rows.cols, height};
  const auto clear = [&](Range cols) { std::fill_n(packed.data + cols.begin * height, cols.size() * height, 0.0); };
  clear({touched_.begin - fused_, rows.rows < height ? live.end : live.begin});
  clear({live.end, touched_.end + fused_});
  copy_strip(rows.col_range(live), packed.col_range(live));

  const auto rotate = tuning_.fuse ? kernel_.fused : kernel_.single;
  for (const Pass& pass : passes) {
    const Index entry = pass.step > 0 ? live.begin : live.end - 1;
    const Index exit = pass.step > 0 ? live.end - 1 : live.begin;
    const Index skipped = std::max<Index>(0, (entry - pass.column) * pass.step - fused_);
    if (skipped >= pass.waves || (pass.column - exit) * pass.step > 0) continue;
    const Path visited{pass.column + skipped * pass.step, pass.step, pass.waves - skipped + fused_};
    rotate(packed.data + visited.start * height, pass.step * height, pass.waves - skipped,
           &log_[pass.offset + skipped * fused_]);
    live = hull(live, extent(visited));
  }
  live = {std::max(live.begin, touched_.begin), std::min(live.end, touched_.end)};
  copy_strip(packed.col_range(live), rows.col_range(live));
}

void RotationQueue::rotate_on_processor(std::span<const Pass> passes) const {
  const Index height = kernel_.panel_rows;
  const Index panels = ceil_div(Z_.rows, height);
  constexpr Index tasks_per_thread = 16;  // panels differ in cost, since their zeros are skipped
  const Index tasks = std::min(panels, ctx_.threads() == 1 ? 1 : tasks_per_thread * ctx_.threads());
  ctx_.parallel_for(tasks, [&](Index task) {
    [[maybe_unused]] const FlushDenormals flush_denormals;
    const Buffer<double> panel((Z_.cols + 2 * fused_) * height, ctx_.scratch());
    const Range mine = share(panels, tasks, task);
    for (Index p = mine.begin; p < mine.end; ++p) {
      ctx_.checkpoint();
      rotate_panel(Z_.row_range(chunk(Z_.rows, height, p)), passes, panel);
    }
  });
}

void RotationQueue::rotate_on_device(std::span<const Pass> passes) {
  if (!resident_) resident_.emplace(*device_, Z_.rows, Z_.cols + 2 * fused_).put(Z_, 0, fused_);
  const Resident<Pass> schedule(*device_, passes);
  const Resident<kernels::Shears> log(*device_, log_.first(logged_));
  device_->launch(cuda::RotateWavefront{resident_->from(0, fused_), schedule.data, std::ssize(passes), log.data},
                  ceil_div(Z_.rows, cuda::RotateWavefront::threads));
}

void RotationQueue::apply_groups() {
  if (groups_.empty()) return;
  if (device_ != nullptr) {
    rotate_on_device(wavefront_schedule());
  } else {
    rotate_on_processor(wavefront_schedule());
  }
  groups_.clear();
  logged_ = 0;
  touched_ = {};
}

}  // namespace eigenworks
