#pragma once

#include "eigen/general/iteration/window.hpp"

namespace eigenworks {

/// Exchanges the diagonal blocks of orders `upper` and `lower` that start at `first` in a Schur form whose Z is square.
/// Returns false, with nothing changed, if that would be unstable.
bool exchange_blocks(const SchurProblem<double>& form, Index first, Index upper, Index lower);
bool exchange_blocks(const SchurProblem<Complex>& form, Index first, Index upper, Index lower);

/// Moves the `size` rows of diagonal blocks at `from` up to `to`, one exchange at a time. Returns false where an
/// exchange would be unstable; the form is then still a Schur form.
template <class Problem>
bool move_block_up(const Problem& form, Index from, Index size, Index to) {
  while (from > to) {
    const Index above = block_ending_at(form.H, from);
    from -= above;
    if (!exchange_blocks(form, from, above, size)) return false;
  }
  return true;
}

/// Moves the selected eigenvalues in `range` of a Schur form to the top of that range, keeping their order. Groups of
/// them travel together through windows of order `window`, so that most of the work is in products (Kressner, 2006).
/// Both rows of a 2 × 2 block must be selected alike. Returns false as `move_block_up` does.
template <Scalar T, template <class> class Problem = SchurProblem>
bool gather_at_top(const Problem<T>& problem, Range range, std::span<char> selected, Index window, const Context& ctx) {
  const View<T> S = problem.H;
  for (Index top = range.begin;;) {
    while (top < range.end && selected[top] != 0) ++top;
    ctx.checkpoint(ratio(top - range.begin, range.size()));
    Index end = top;
    for (Index i = top, members = 0; i < range.end && 2 * members < window; i += block_starting_at(S, i)) {
      if (selected[i] == 0) continue;
      end = i + block_starting_at(S, i);
      members += end - i;
    }
    if (end == top) return true;

    for (Index begin = end; begin > top;) {
      begin = std::max(top, end - window - 2);
      if (begin > top && S(begin, begin - 1) != T(0)) --begin;
      const Window<T, Problem> local(problem, {begin, end});
      Index placed = 0;
      bool stable = true;
      for (Index i = 0, size = 0; stable && i < end - begin; i += size) {
        size = block_starting_at(local.H, i);
        if (selected[begin + i] == 0) continue;
        stable = move_block_up<Problem<T>>(local, i, size, placed);
        placed += size;
      }
      local.apply_around(ctx);
      if (!stable) return false;
      for (Index i = begin; i < end; ++i) selected[i] = i < begin + placed ? 1 : 0;
      end = begin + placed;
    }
  }
}

}  // namespace eigenworks
