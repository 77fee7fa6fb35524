#include "eigen/general/iteration/update_queue.hpp"

namespace eigenworks {
namespace {

/// A narrower update is not shared among threads.
constexpr Index least_shared_strip = 48;
/// Strips are cut at whole panels of the kernel that applies bulges.
constexpr Index strip_grain = 40;

}  // namespace

template <Scalar T>
UpdateQueue<T>::UpdateQueue(std::span<const View<T>> matrices, std::span<const View<T>> bases, bool whole,
                            const Context& ctx)
    : matrices_(matrices.begin(), matrices.end()), whole_(whole), ctx_(ctx.quiet()) {
  const auto add_strips = [&](View<T> target, bool is_basis, std::size_t side) {
    for (Index k = 0; k * update_strip < target.rows; ++k) {
      Strip& strip = strips_.emplace_back();
      strip.target = target;
      strip.range = chunk(target.rows, update_strip, k);
      strip.is_basis = is_basis;
      strip.side = side;
    }
  };
  for (std::size_t side = 0; side < bases.size(); ++side) add_strips(bases[side], true, side);
  for (std::size_t side = 0; whole && side < matrices.size(); ++side) add_strips(matrices[side], false, 0);
}

template <Scalar T>
void UpdateQueue<T>::push(std::vector<WindowUpdate<T>> updates, Range block) {
  struct Task {
    const WindowUpdate<T>* update;
    Range strip;
  };
  const auto for_strips = [&](const auto& extent, const auto& apply) {
    std::vector<Task> tasks;
    for (const WindowUpdate<T>& update : updates) {
      const Range all = extent(update.front()->window());
      const Index pieces =
          round_up(ceil_div(all.size(), update_strip), all.size() > least_shared_strip ? ctx_.threads() : 1);
      for (Index k = 0; k < pieces; ++k)
        tasks.push_back({&update, share(all.size(), pieces, k, strip_grain) + all.begin});
    }
    ctx_.parallel_for(std::ssize(tasks), [&](Index k) {
      for (const View<T> M : matrices_) apply(*tasks[k].update, M, tasks[k].strip);
    });
  };
  // One window's rows cross another's columns, so all the rows go first.
  for_strips([&](Range window) { return Range{window.end, block.end}; },
             [&](const WindowUpdate<T>& update, View<T> M, Range cols) {
               update.front()->apply_to_rows(M.col_range(cols), ctx_);
             });
  for_strips([&](Range window) { return Range{whole_ ? 0 : block.begin, window.begin}; },
             [&](const WindowUpdate<T>& update, View<T> M, Range rows) {
               update.back()->apply_to_columns(M.row_range(rows), ctx_);
             });

  if (strips_.empty()) return;
  for (WindowUpdate<T>& update : updates) {
    waiting_entries_ += update.front()->entries();
    waiting_.push_back({std::move(update), block.end});
  }
  if (waiting_entries_ > matrices_[0].rows * matrices_[0].rows / 2) flush();
}

template <Scalar T>
bool UpdateQueue<T>::advance(Strip& strip) {
  if (strip.next == waiting_.size()) return false;
  ctx_.checkpoint();
  const auto& [update, first_column] = waiting_[strip.next++];
  const PendingTransform<T>& transform = *update[strip.side];
  if (strip.is_basis) {
    transform.apply_to_columns(strip.target.row_range(strip.range), ctx_);
  } else {
    transform.apply_to_rows(strip.target.col_range(intersection(strip.range, {first_column, strip.target.cols})), ctx_);
  }
  return true;
}

template <Scalar T>
void UpdateQueue<T>::overlap(Index count, FunctionRef<void(Index)> task) {
  std::atomic<Index> next{0};
  std::atomic<Index> unfinished{count};
  ctx_.parallel_for(waiting_.empty() ? std::min(count, ctx_.threads()) : ctx_.threads(), [&](Index) {
    for (Index k = next++; k < count; k = next++) {
      task(k);
      --unfinished;
    }
    for (Strip& strip : strips_) {
      if (unfinished == 0) break;
      if (strip.busy.exchange(true)) continue;
      while (unfinished > 0 && advance(strip)) {
      }
      strip.busy = false;
    }
  });
}

template <Scalar T>
void UpdateQueue<T>::flush() {
  if (waiting_.empty()) return;
  ctx_.parallel_for(std::ssize(strips_), [&](Index k) {
    while (advance(strips_[k])) {
    }
    strips_[k].next = 0;
  });
  waiting_.clear();
  waiting_entries_ = 0;
}

template class UpdateQueue<double>;
template class UpdateQueue<Complex>;

}  // namespace eigenworks
