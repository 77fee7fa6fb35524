#pragma once

#include <deque>
#include <vector>

#include "eigen/general/iteration/window.hpp"

namespace eigenworks {

/// Applies window transforms to the rest of a problem. The active block gets them at once. The bases and the columns
/// beyond the block are never read by the iteration, so their updates are queued, and are done by threads that would
/// idle during serial work. Each strip takes its transforms in order, so the result does not depend on when.
template <Scalar T>
class UpdateQueue {
 public:
  UpdateQueue(std::span<const View<T>> matrices, std::span<const View<T>> bases, bool whole, const Context& ctx);

  /// For disjoint windows of `block`.
  void push(std::vector<WindowUpdate<T>> updates, Range block);
  /// Runs tasks that touch only the active block, while the other threads work through the queue.
  void overlap(Index count, FunctionRef<void(Index)> task);
  void flush();

 private:
  struct Waiting {
    WindowUpdate<T> update;
    Index first_column;
  };
  /// Some rows of a basis, or some columns of a matrix.
  struct Strip {
    View<T> target;
    Range range;
    bool is_basis = false;
    std::size_t side = 0;
    std::atomic<bool> busy{false};
    std::size_t next = 0;
  };

  /// Gives a strip its next transform; false if it has had them all.
  bool advance(Strip& strip);

  std::vector<View<T>> matrices_;
  bool whole_;
  Context ctx_;
  std::deque<Strip> strips_;
  std::vector<Waiting> waiting_;
  Index waiting_entries_ = 0;
};

}  // namespace eigenworks
