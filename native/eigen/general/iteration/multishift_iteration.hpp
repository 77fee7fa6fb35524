#pragma once

#include "core/entrywise.hpp"
#include "core/stopwatch.hpp"
#include "dense/permutation.hpp"
#include "eigen/general/iteration/chain_transform.hpp"
#include "eigen/general/iteration/double_shift.hpp"
#include "eigen/general/iteration/early_deflation.hpp"
#include "eigen/general/iteration/multishift.hpp"
#include "eigen/general/iteration/update_queue.hpp"

namespace eigenworks {

/// Up to `count` of the values, in pairs. Conjugates, which are adjacent, stay together.
template <class T>
std::vector<ShiftPair> pair_up(std::span<const Complex> values, Index count) {
  std::vector<ShiftPair> pairs;
  std::optional<Complex> single;
  for (std::size_t k = 0; k < values.size() && 2 * std::ssize(pairs) < count; ++k) {
    if (!is_complex<T> && values[k].imag() != 0) {
      pairs.push_back({values[k], values[k + 1]});
      ++k;
    } else if (single) {
      pairs.push_back({*single, values[k]});
      single.reset();
    } else {
      single = values[k];
    }
  }
  return pairs;
}

/// Puts first the Ritz values with the least entries in the spike, the first row of V. Conjugates stay adjacent.
template <class T>
void sort_by_spike(std::span<Complex> values, View<const T> V) {
  std::vector<double> sizes(values.size());
  for (std::size_t k = 0; k < values.size(); ++k) {
    sizes[k] = abs_squared(V(0, k));
    if (!is_complex<T> && values[k].imag() < 0) sizes[k] = sizes[k - 1] += sizes[k];
  }
  std::ranges::copy(gather<Complex>(values, sorting_order(sizes)), values.begin());
}

/// A problem with the same bases as another, on copies of its matrices.
template <Scalar T, template <class> class Problem>
class TrialCopy : public Problem<T> {
 public:
  explicit TrialCopy(const Problem<T>& original) : originals_(original.matrices()) {
    typename Problem<T>::Views views;
    for (std::size_t k = 0; k < views.size(); ++k) views[k] = copies_[k] = copy_of(originals_[k]);
    Problem<T>::operator=(Problem<T>::of(views, original.bases(), true));
  }

  void accept() const {
    for (std::size_t k = 0; k < copies_.size(); ++k) copy(copies_[k], originals_[k]);
  }

 private:
  typename Problem<T>::Views originals_;
  std::array<Matrix<T>, Problem<T>::sides> copies_;
};

/// Sweeps of many small bulges, with aggressive early deflation between them. Beyond what `double_shift_iteration`
/// needs, the problem has overloads of `eigenvalues_of`, `exchange_blocks` and `fold_spike`.
template <Scalar T, template <class> class Problem>
class MultishiftIteration {
 public:
  static bool solve(const Problem<T>& problem, SchurStatistics& statistics, const Context& ctx,
                    const MultishiftTuning& tuning = {}) {
    if (problem.H.rows <= tuning.small_block) return double_shift_iteration(problem, statistics);
    MultishiftIteration iteration(problem, statistics, ctx, tuning);
    const bool converged = iteration.iterate();
    iteration.updates_.flush();
    return converged;
  }

 private:
  MultishiftIteration(const Problem<T>& problem, SchurStatistics& statistics, const Context& ctx,
                      const MultishiftTuning& tuning)
      : problem_(Problem<T>::of(problem.matrices(), {}, problem.whole)),
        statistics_(statistics),
        ctx_(ctx),
        serial_(ctx.serial()),
        tuning_(tuning),
        updates_(problem.matrices(), problem.bases(), problem.whole, ctx) {}

  bool iterate() {
    const Index n = problem_.H.rows;
    Index budget = tuning_.max_iterations_per_value * std::max<Index>(n, least_budgeted_values);
    Index stalled = 0;
    for (Index end = n; end > 0;) {
      ctx_.checkpoint(1 - abs_squared(ratio(end, n)));
      Range block = last_unreduced_block(problem_, {0, end}, stalled > tuning_.stall_before_normwise_test);
      if (block.size() <= tuning_.small_block) {
        if (!finish_small_block(block)) return false;
        end = block.begin;
        stalled = 0;
        continue;
      }
      if (budget-- == 0) return false;
      ++stalled;

      Buffer<Complex> ritz_values;
      if (tuning_.early_deflation) {
        // A window that keeps failing is doubled.
        const Index order =
            std::min(block.size() - 1, tuning_.deflation_window(n) * (stalled > tuning_.stall_before_doubling ? 2 : 1));
        const Index found = deflate_early(block, order, ritz_values);
        block.end = end -= found;
        if (found > 0) stalled = 0;
        if (ratio(found, order) > tuning_.nibble || block.size() <= tuning_.small_block) continue;
      }
      sweep(block, choose_shifts(block, std::move(ritz_values), stalled));
    }
    return true;
  }

  /// Works on a window of the block alone, while the other threads catch up with earlier updates.
  template <class Body>
  void in_window(Range window, Range block, const Body& body) {
    Window<T, Problem> local(problem_, window);
    bool changed = false;
    updates_.overlap(1, [&](Index) { changed = body(local); });
    if (!changed) return;
    std::vector<WindowUpdate<T>> updates;
    updates.push_back(local.release());
    updates_.push(std::move(updates), block);
  }

  bool finish_small_block(Range block) {
    if (block.begin > 0) ++statistics_.deflations;
    bool converged = true;
    if (block.size() == 1) return true;
    in_window(block, block, [&](const Problem<T>& local) {
      converged = double_shift_iteration(local, statistics_);
      return true;
    });
    return converged;
  }

  /// Returns how many eigenvalues leave the bottom of the block. The window's other eigenvalues go to `ritz_values`, as
  /// they make good shifts.
  Index deflate_early(Range block, Index order, Buffer<Complex>& ritz_values) {
    const Stopwatch stopwatch(statistics_.early_deflation_seconds);
    const Range window{block.end - order, block.end};
    T& coupling = problem_.H(window.begin, window.begin - 1);
    Index kept = order;
    in_window(window, block, [&](const Problem<T>& local) {
      const TrialCopy<T, Problem> trial(local);
      SchurStatistics unreported;
      if (!solve(trial, unreported, serial_)) return false;
      // The test is relative to the eigenvalue's own size, which keeps the small ones of a graded matrix accurate.
      const double spike = std::abs(coupling);
      const auto converged = [&](double entry, double size) {
        return spike * entry <= std::max(smallest_safe<T>, epsilon<T> * (size > 0 ? size : spike));
      };
      kept = separate_converged<T, Problem>(trial, converged, tuning_.group, serial_);
      ritz_values = eigenvalues_of(diagonal_block<Problem<T>>(trial, {0, kept}));
      sort_by_spike<T>(ritz_values, trial.bases().front());
      if (kept == order) return false;
      coupling *= fold_spike(trial, kept, serial_);
      trial.accept();
      return true;
    });
    statistics_.early_deflations += order - kept;
    return order - kept;
  }

  std::vector<ShiftPair> choose_shifts(Range block, Buffer<Complex> values, Index stalled) const {
    const Index count = std::min(tuning_.shifts(problem_.H.rows), (block.size() - 1) / 2 * 2);
    if ((stalled + 1) % tuning_.exceptional_period != 0) {
      if (2 * std::ssize(values) <= count) {
        TrialCopy<T, Problem> corner(diagonal_block(problem_, {block.end - count, block.end}));
        corner.whole = false;
        SchurStatistics unreported;
        if (double_shift_iteration<Problem<T>>(corner, unreported)) values = eigenvalues_of(corner);
      }
      if (std::ssize(values) >= 2) return pair_up<T>(values, count);
    }
    std::vector<ShiftPair> shifts(count / 2);
    for (Index k = 0; k < count / 2; ++k) shifts[k] = exceptional_shifts(problem_, block.end - 2 * k, stalled + k);
    return shifts;
  }

  /// Bulges three rows apart, which stay within one window for twice as many steps as the chain is long.
  struct Chain {
    std::span<const ShiftPair> shifts;
    /// The leading bulge clears column block.begin − 1 + t at each time t of these.
    Range times;

    Range columns_cleared(Range block) const {
      return intersection(Range{times.begin - 3 * (std::ssize(shifts) - 1), times.end} + (block.begin - 1),
                          {block.begin - 1, block.end - 2});
    }
  };

  WindowUpdate<T> advance(const Chain& chain, Range block) const {
    const Range cleared = chain.columns_cleared(block);
    const Range window{cleared.begin + 1, std::min(cleared.end + 3, block.end)};
    // The reflector that clears column k starts at index k + 1.
    std::vector<Range> paths(chain.shifts.size());
    for (Index b = 0; b < std::ssize(paths); ++b)
      paths[b] = intersection(chain.times + (block.begin - 3 * b), cleared + 1);
    std::array<std::unique_ptr<ChainTransform<T>>, Problem<T>::sides> transforms;
    for (auto& transform : transforms) transform = std::make_unique<ChainTransform<T>>(window, paths);
    for (Index t = chain.times.begin; t < chain.times.end; ++t) {
      for (Index b = 0; b < std::ssize(paths); ++b) {
        const Index i = block.begin + t - 3 * b;
        if (i < paths[b].begin || i >= paths[b].end) continue;
        const auto reflectors = move_bulge(problem_, block, i - 1, chain.shifts[b], window);
        for (std::size_t side = 0; side < reflectors.size(); ++side) transforms[side]->record(b, i, reflectors[side]);
      }
    }
    return {std::make_move_iterator(transforms.begin()), std::make_move_iterator(transforms.end())};
  }

  void sweep(Range block, std::span<const ShiftPair> shifts) {
    const Index count = ceil_div(std::ssize(shifts), tuning_.chain);
    const Index length = 3 * ceil_div(std::ssize(shifts), count);
    const Index stride = std::max<Index>(2 * length, std::min<Index>(24, 3 * tuning_.chain));
    // A window also reads the column before it and writes the row after it.
    const Index lag = stride + length + 2;
    for (Index time = 0; time < block.size() + count * lag; time += stride) {
      std::vector<Chain> chains;
      for (Index c = 0; c < count; ++c) {
        const Chain chain{slice(shifts, share(std::ssize(shifts), count, c)), Range{time, time + stride} - c * lag};
        if (!chain.columns_cleared(block).empty()) chains.push_back(chain);
      }
      std::vector<WindowUpdate<T>> updates(chains.size());
      updates_.overlap(std::ssize(chains), [&](Index c) { updates[c] = advance(chains[c], block); });
      updates_.push(std::move(updates), block);
    }
    ++statistics_.sweeps;
    statistics_.shifts += 2 * std::ssize(shifts);
  }

  Problem<T> problem_;  ///< Without its bases, which only the queue touches.
  SchurStatistics& statistics_;
  Context ctx_;
  Context serial_;
  MultishiftTuning tuning_;
  UpdateQueue<T> updates_;
};

}  // namespace eigenworks
