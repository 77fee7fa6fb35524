#include "iterative/extreme_pairs.hpp"

#include "core/permutation.hpp"
#include "iterative/lanczos.hpp"

namespace eigenworks {

namespace {

/// The width of a Lanczos block; zero for the methods whose block holds all the wanted vectors.
template <class T>
Index lanczos_width(const Eigenproblem<T>& H, const TruncatedOptions& options) {
  if (options.method == TruncatedMethod::lanczos) return 1;
  if (options.method == TruncatedMethod::block_krylov) return options.k + options.oversample;
  if (options.method != TruncatedMethod::block_lanczos) return 0;
  // Narrow blocks need the fewest vectors in all, and wide ones the fewest passes over memory.
  if (H.A.is_dense()) return options.k <= 4 ? 4 : (options.k <= 24 ? 8 : 12);
  return options.k <= 24 ? 2 : (options.k <= 100 ? 4 : 8);
}

template <class T>
class Rounds {
 public:
  Rounds(Eigenproblem<T>& H, const TruncatedOptions& options, const Accuracy& accuracy, Monitor& monitor,
         const Context& ctx)
      : H_(H),
        options_(options),
        accuracy_(accuracy),
        monitor_(monitor),
        ctx_(ctx),
        random_(options.seed),
        by_magnitude_(H.by_magnitude) {}

  Matrix<T> run() {
    const Index k = options_.k;
    Index width = lanczos_width(H_, options_);
    const bool by_ends = by_magnitude_ && width == 0;
    const double far_end = by_ends ? face_larger_end() : 0;
    while (found() < k) search(k - found(), width, infinity);
    if (by_ends && -far_end < cutoff()) {
      H_.sign = -H_.sign;
      search(k, width, cutoff());
    }
    while (width > 0 && monitor_.converged() && may_hide_copies(width)) {
      if (options_.method == TruncatedMethod::block_lanczos) width = std::min(2 * width, std::max(width, k));
      if (search(std::min(width, k), width, cutoff()) < std::min(width, k)) break;
    }
    std::vector<Index> best = sorting_order(keys_);
    best.resize(k);
    return take_columns(copy_of(H_.locked()), best, ctx_);
  }

 private:
  Index found() const { return std::ssize(keys_); }
  /// The key that a value must beat to be among the k best.
  double cutoff() const { return keys_[sorting_order(keys_)[options_.k - 1]]; }

  /// Makes the end of larger magnitude the low one, and returns a bound on the other.
  double face_larger_end() {
    const SpectrumBounds bounds = estimate_spectrum(H_, monitor_, random_, ctx_);
    H_.by_magnitude = false;
    if (bounds.highest <= -bounds.lowest) return bounds.ceiling;
    H_.sign = -H_.sign;
    return -bounds.floor;
  }

  /// Whether `width` values agree, ahead of the last wanted one, whose own copies would change nothing.
  bool may_hide_copies(Index width) const {
    const std::vector<Index> order = sorting_order(keys_);
    const double last = cutoff();
    for (Index j = 0; j + width < options_.k; ++j) {
      const double key = keys_[order[j]];
      const double doubt = doubts_[order[j]];
      if (keys_[order[j + width - 1]] - key <= 1e3 * doubt && last - key > doubt) return true;
    }
    return false;
  }

  /// Runs the method for `count` pairs, locks those that beat `limit`, and returns their number.
  Index search(Index count, Index width, double limit) {
    count = std::min(count, H_.room());
    if (count == 0) return 0;
    const auto in_reach = [&](double value, double leading) {
      return std::abs(value) >= accuracy_.reach * std::abs(leading);
    };
    monitor_.begin([&, limit](double value, double leading) {
      if (!in_reach(value, leading)) return infinity;
      // A pair that misses the limit by far more than its residual can hide next to nothing of one that beats it.
      return std::max(accuracy_.goal(value, leading), 1e-5 * (H_.key(value) - limit));
    });
    const RitzPairs<T> pairs = solve({H_, count, options_.oversample, monitor_, random_}, width);
    Index taken = 0;
    for (; taken < count; ++taken) {
      const double value = pairs.values[taken];
      const double doubt = accuracy_.goal(value, pairs.values[0]);
      if (H_.key(value) >= limit - doubt || (monitor_.converged() && !in_reach(value, pairs.values[0]))) break;
      keys_.push_back(by_magnitude_ ? -std::abs(value) : value);
      doubts_.push_back(doubt);
    }
    if (taken > 0) H_.lock(pairs.vectors.col_range({0, taken}), random_, ctx_);
    return taken;
  }

  RitzPairs<T> solve(const Search<T>& search, Index width) const {
    if (width > 0) return lanczos(search, width, ctx_);
    if (options_.method == TruncatedMethod::subspace) return chebyshev_subspace(search, ctx_);
    if (options_.method == TruncatedMethod::trace_min) return minimize_trace(search, options_.acceleration, ctx_);
    return davidson(search, options_.correction, ctx_);
  }

  Eigenproblem<T>& H_;
  const TruncatedOptions& options_;
  const Accuracy& accuracy_;
  Monitor& monitor_;
  const Context& ctx_;
  Random random_;
  bool by_magnitude_;
  /// For each locked vector: its key, and how far that may be off.
  std::vector<double> keys_;
  std::vector<double> doubts_;
};

}  // namespace

template <Scalar T>
Matrix<T> extreme_vectors(Eigenproblem<T>& H, const TruncatedOptions& options, const Accuracy& accuracy,
                          Monitor& monitor, const Context& ctx) {
  return Rounds<T>(H, options, accuracy, monitor, ctx).run();
}

#define INSTANTIATE(T)                                                                                     \
  template Matrix<T> extreme_vectors(Eigenproblem<T>&, const TruncatedOptions&, const Accuracy&, Monitor&, \
                                     const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
