#pragma once

#include "eigen/general/iteration/reorder.hpp"

namespace eigenworks {

/// Sorts a Schur form whose largest entries are near 1. The conjugates of the selected values become selected too.
/// Throws ERR_NO_CONVERGENCE if two are too close to be exchanged.
template <Scalar T, template <class> class Problem>
void move_selected_to_top(const Problem<T>& form, std::span<char> selected, const Context& ctx) {
  // Large enough for the updates around a window to be efficient products, and small enough for it to stay in cache.
  constexpr Index reordering_window = 64;
  const View<T> S = form.H;
  for (Index i = 0; i < S.rows; i += block_starting_at(S, i)) {
    if (block_starting_at(S, i) == 2) selected[i] = selected[i + 1] = selected[i] != 0 || selected[i + 1] != 0 ? 1 : 0;
  }
  ctx.stage("sorting", 0, 1, [&](const Context& stage) {
    if (gather_at_top(form, {0, S.rows}, selected, reordering_window, stage)) return;
    throw Error("ERR_NO_CONVERGENCE",
                "Two eigenvalues are too close to be sorted apart stably. Select both or neither.");
  });
}

}  // namespace eigenworks
