#pragma once

// Whether the values that an iteration ended on are the answer that was asked for.

#include "dense/permutation.hpp"
#include "iterative/hermitian/extreme_pairs.hpp"

namespace eigenworks {

enum class Which { largest, smallest, magnitude };
constexpr auto choices_of(Which) { return choices("Which", "largest", "smallest", "magnitude"); }

/// Lower for a value that is wanted more.
inline double key_of(double value, Which which) {
  if (which == Which::magnitude) return -std::abs(value);
  return which == Which::smallest ? value : -value;
}

/// The places of the k most wanted values, in their order.
inline std::vector<Index> most_wanted_places(std::span<const double> values, Which which, Index k) {
  std::vector<Index> order =
      sorting_order(values, [&](double a, double b) { return key_of(a, which) < key_of(b, which); });
  order.resize(k);
  std::ranges::sort(order);
  return order;
}

enum class Verdict { trusted, large_residual, no_digits, incomplete };
constexpr auto choices_of(Verdict) {
  return choices("Verdict", "trusted", "large-residual", "no-digits", "incomplete");
}

/// Eigenpairs, or singular triplets with their left vectors U, in any order. There may be more than were asked for.
template <Scalar T>
struct Candidates {
  std::span<const double> values;
  std::span<const double> residuals;
  View<const T> V;
  View<const T> U;
  /// An estimate of ‖A‖₂.
  double norm;
  /// No other value has a key below this.
  double frontier;
  /// Whether the iteration did all that rounding allows.
  bool converged;
};

/// Judges the k most wanted candidates. Each needs a residual within the tolerance of the norm, and an error within
/// `value_tolerance` of its own size, or else at the level of rounding.
///
/// That level is set by the entries where a vector lives, not by the norm: one huge entry, such as a penalty, does not
/// turn the small eigenvalues of the rest into noise.
template <Scalar T>
class Judge {
 public:
  Judge(const LinearOperator<T>& A, Which which, const TruncatedOptions& options)
      : A_(A), which_(which), k_(options.k), tolerance_(options.stopping.tolerance) {}

  Verdict operator()(const Candidates<T>& candidates, const Context& ctx);

 private:
  Buffer<double> rounding_levels(const Candidates<T>& candidates, const Context& ctx);

  const LinearOperator<T>& A_;
  Which which_;
  Index k_;
  double tolerance_;
  /// The 1-norms of the columns, from their first use on.
  Buffer<double> column_sizes_;
};

/// Whether a block may be widened until it fills the space, which ends any iteration in one step.
template <Scalar T>
bool is_small_space(const LinearOperator<T>& A) {
  return A.cols <= 256 && A.rows * A.cols <= Index{1} << 22;
}

/// Runs `search` until its k best pairs are trusted, or cannot be.
///
/// extract(V, carefully) gives a solution, with its `verdict`, from the span of V. It must keep the relative accuracy
/// of small values if `carefully` is set.
template <Scalar T, class Extract>
auto find_trusted(ExtremePairs<T>& search, const LinearOperator<T>& A, const TruncatedOptions& options,
                  const Extract& extract) {
  const Index n = A.cols;
  const auto attempt = [&](Index count) {
    const auto solution_so_far = [&] {
      return extract(search.vectors(count), count > options.k || search.is_graded(count));
    };
    search.find(count);
    Missed missed = options.stopping.tolerance == 0 ? Missed::none : Missed::found;
    while (missed == Missed::found) {
      // Values that a run gave up on are worth completing only if they are right as they stand.
      if (!search.converged()) {
        if (auto solution = solution_so_far(); solution.verdict != Verdict::trusted) return solution;
      }
      missed = search.look_for_missed(count);
    }
    auto solution = solution_so_far();
    if (missed == Missed::unknown && solution.verdict == Verdict::trusted) solution.verdict = Verdict::incomplete;
    return solution;
  };
  auto solution = attempt(options.k);
  if (solution.verdict == Verdict::trusted) return solution;
  // More pairs can show a gap after the wanted ones, and the errors are then the squares of the residuals over it.
  for (const Index spare : {2, 8}) {
    if (solution.verdict != Verdict::no_digits || options.k + spare >= n || !search.converged()) break;
    if (auto wider = attempt(options.k + spare); wider.verdict == Verdict::trusted) return wider;
  }
  // The coordinate vectors are a basis that rounding has not mixed.
  if (is_small_space(A) && (search.converged() || !search.is_spent())) return extract(identity_of<T>(n), true);
  return solution;
}

}  // namespace eigenworks
