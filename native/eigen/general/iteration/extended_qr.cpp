#include "eigen/general/iteration/extended_qr.hpp"

#include "core/entrywise.hpp"
#include "core/stopwatch.hpp"
#include "dense/mirror.hpp"
#include "dense/multiply.hpp"
#include "eigen/general/iteration/early_deflation.hpp"
#include "eigen/general/iteration/hessenberg.hpp"
#include "eigen/general/iteration/multishift.hpp"

namespace eigenworks {
namespace {

// Sections and lemmas are those of Mach and Vandebril (2014).

/// A rotator this near the identity changes every eigenvalue by a relative amount of that size (Lemma 2.2).
constexpr double tolerance = 2 * epsilon<double>;

/// What changes as the rounds without a deflation add up. Each measure gives up speed or accuracy for progress.
struct Stall {
  /// From here a round has one shift and no early deflation, since several shifts have not helped.
  static constexpr Index single_shifts = 8;
  /// After this, a diagonal entry of R counts as zero beside the norm, and not only beside its neighbours.
  static constexpr Index normwise_zero_test = 8;
  /// After this, every rotator is tested for deflation, whatever the options say.
  static constexpr Index test_all_rotators = 10;
  /// Here the block gets the Hessenberg pattern, for which the shifts are known to work, and keeps it.
  static constexpr Index hessenberg_pattern = 15;
};

/// Middle deflation is tried once in as many sweeps as the block has rows, divided by this.
constexpr Index middle_tries_per_block = 3;

/// A window's own product Q·R, and its Schur form, with the eigenvalues that still depend on the rows above first.
struct DeflationWindow {
  Matrix<Complex> original, S, V;
  Index kept;

  DeflationWindow(const FactoredForm& form, Range window, const Context& ctx)
      : original(copy_of(form.R().block(window, window))), V(window.size(), window.size()), kept(window.size()) {
    form.apply_q(window, original);
    S = copy_of(original);
    reduce_to_hessenberg<Complex>(S, V, ctx);
    SchurStatistics unreported;
    if (!multishift_qr<Complex>({S, V}, unreported, ctx)) return;
    const double sine = form.sine(window.begin - 1);
    kept = separate_converged<Complex>(
        {S, V}, [&](double entry, double) { return sine * entry <= tolerance; }, MultishiftTuning{}.group, ctx);
  }
};

class ExtendedIteration {
 public:
  ExtendedIteration(const SchurProblem<Complex>& problem, const ExtendedQrOptions& options, SchurStatistics& statistics,
                    const Context& ctx)
      : form_(problem, ctx),
        whole_(problem.whole),
        options_(options),
        tuning_(options.tuning),
        statistics_(statistics),
        ctx_(ctx),
        serial_(ctx.serial()),
        counted_(problem.H.rows) {}

  void run() {
    const Index n = form_.R().rows;
    if (n > tuning_.small_block) {
      std::vector<Position> pattern(n);
      for (Index i = 0; i < n; ++i) pattern[i] = wanted_position(i);
      form_.leave_hessenberg_pattern({0, n}, pattern, tuning_.train);
    } else {
      impose_pattern({0, n}, 0);
    }
    iterate({0, n}, ctx_);
    form_.flush();
  }

 private:
  /// Makes these rows triangular. Identity rotators cut them off from the rest.
  void iterate(Range rows, const Context& ctx) {
    const Index n = form_.R().rows;
    Index stalled = 0;
    for (Index end = rows.end; end > rows.begin + 1;) {
      ctx.checkpoint(1 - abs_squared(ratio(end, n)));
      const Range block = last_block(end, options_.rotator_deflation || stalled > Stall::test_all_rotators);
      if (block.size() == 1) {
        --end;
        stalled = 0;
      } else if (whole_ && block.size() <= tuning_.small_block && rows.size() > tuning_.small_block) {
        // Its many short steps reach the rest of the matrix as one product.
        form_.within(block, block, [&] { iterate(block, serial_); });
        end = block.begin;
        stalled = 0;
      } else {
        if (statistics_.sweeps > options_.max_steps_per_value * (n + least_budgeted_values))
          throw NoConvergence("The extended QR iteration");
        take_round(block, ++stalled, ctx.quiet());
      }
    }
  }

  /// Deflates what the options allow, and takes one or several steps.
  void take_round(Range block, Index stalled, const Context& ctx) {
    if (expel_singularity(block, stalled)) return;
    if (options_.middle_deflation && statistics_.sweeps >= next_middle_) {
      next_middle_ = statistics_.sweeps + block.size() / middle_tries_per_block;
      if (deflate_middle(block, ctx)) return;
    }
    std::vector<Complex> shifts;
    if (block.size() > tuning_.small_block && stalled < Stall::single_shifts) {
      if (options_.early_deflation) {
        const Index order = ExtendedQrTuning::deflation_window(block.size());
        const Index found = deflate_early({block.end - order, block.end}, block, shifts);
        if (ratio(found, order) > tuning_.nibble) return;
        block.end -= found;
      } else if (options_.rotator_deflation && (whole_ || block.size() > tuning_.small_block_for_values)) {
        // Several shifts split off a block, which only the test of every rotator sees.
        shifts = corner_shifts(block);
      }
    }
    if (shifts.empty()) shifts.push_back(single_shift(block, stalled));
    take_steps(block, shifts, stalled);
  }

  void take_steps(Range block, std::span<const Complex> shifts, Index stalled) {
    const double turning_point = options_.adaptive ? typical_magnitude(block) : 0;
    // A step draws the eigenvalue λ near its shift ρ away from another, μ, at the rate |λ − ρ|/|μ − ρ| if it ends left.
    // If it ends right the same holds for their inverses, which multiplies the rate by about |μ/ρ|.
    const auto last_position = [&](Complex shift) {
      if (stalled > Stall::hessenberg_pattern) return Position::left;
      if (!options_.adaptive) return wanted_position(block.end - 2);
      return std::abs(shift) > turning_point ? Position::right : Position::left;
    };
    std::vector<ShiftedStep> steps;
    for (const Complex shift : shifts) {
      steps.push_back({shift, last_position(shift)});
      ++statistics_.sweeps;
      ++statistics_.shifts;
    }
    const Index count = std::ssize(steps);
    if (count == 1) return form_.step(block, steps[0]);
    const Index trains = ceil_div(count, tuning_.train);
    for (Index k = 0; k < trains; ++k) form_.chase_train(block, slice(std::span(steps), share(count, trains, k)));
  }

  /// The geometric mean of the magnitudes of the block's eigenvalues, which is that of R's diagonal. A singular block
  /// has no inverse to iterate with, and gives infinity.
  double typical_magnitude(Range block) const {
    double logarithms = 0;
    for (Index i = block.begin; i < block.end; ++i) logarithms += std::log(std::abs(form_.R()(i, i)));
    return is_finite(logarithms) ? std::exp(logarithms / static_cast<double>(block.size())) : infinity;
  }

  /// Each step moves the pattern up a row.
  Position wanted_position(Index i) const {
    if (options_.pattern.empty()) return Position::left;
    return options_.pattern[(i + statistics_.sweeps) % std::ssize(options_.pattern)];
  }

  /// An adaptive pattern is not restored: the next steps choose it anew.
  void impose_pattern(Range block, Index from) {
    if (options_.adaptive) return;
    for (Index i = from; i + 2 < block.end; ++i) {
      serial_.checkpoint();
      form_.set_position(i, wanted_position(i), block);
    }
  }

  Range last_block(Index end, bool test_all) {
    Index i = end - 2;
    while (i >= 0 && form_.sine(i) > (test_all || i == end - 2 ? tolerance : 0)) --i;
    if (i >= 0) {
      form_.deflate(i);
      if (!counted_[i]) ++statistics_.deflations;
      counted_[i] = true;
    }
    return {i + 1, end};
  }

  /// A zero on R's diagonal is a split that no sine shows, and no shift gets past it. This turns one into an identity
  /// rotator, and returns whether it found one.
  bool expel_singularity(Range block, Index stalled) {
    const View<Complex> R = form_.R();
    if (stalled == Stall::hessenberg_pattern) {
      for (Index i = block.end - 3; i >= block.begin; --i) form_.set_position(i, Position::left, block);
    }
    for (Index k = block.end - 1; k >= block.begin && stalled % 2 == 1; --k) {
      const double beside =
          (k > block.begin ? largest_part(R(k - 1, k)) : 0) + (k + 1 < block.end ? largest_part(R(k, k + 1)) : 0);
      if (largest_part(R(k, k)) > epsilon<double> * (stalled > Stall::normwise_zero_test ? 1 : beside)) continue;
      for (Index i = block.end - 3; i >= block.begin; --i) form_.set_position(i, Position::left, block);
      if (largest_part(R(k, k)) <= epsilon<double>) form_.expel_zero(k, block);
      ++statistics_.sweeps;
      return true;
    }
    return false;
  }

  /// The last rows and columns of the block's Q·R.
  Matrix<Complex> corner_of(Range block, Index order) const {
    const Matrix<Complex> columns = copy_of(form_.R().block(block, {block.end - order, block.end}));
    form_.apply_q(block, columns);
    return copy_of(columns.from(block.size() - order, 0));
  }

  Complex single_shift(Range block, Index stalled) const {
    const Matrix<Complex> corner = corner_of(block, 2);
    if (stalled % exceptional_shift_period != 0) return eigenvalues_of_pair<Complex>(corner)[0];
    return corner(1, 1) + std::polar(std::abs(corner(1, 0)), exceptional_shift_angle * static_cast<double>(stalled));
  }

  /// The eigenvalues of the block's corner (§4), or none if they cannot be found.
  std::vector<Complex> corner_shifts(Range block) const {
    const Index order = std::min(ExtendedQrTuning::shifts(block.size()), block.size() - 1);
    const Matrix<Complex> corner = corner_of(block, order);
    reduce_to_hessenberg<Complex>(corner, {}, serial_);
    SchurStatistics unreported;
    if (!multishift_qr<Complex>({corner, {}, false}, unreported, serial_)) return {};
    const Buffer<Complex> values = eigenvalues_of_schur_form<Complex>(corner);
    return {values.begin(), values.end()};
  }

  /// Puts the window's rotators to the right of the one above, whose cosine must then be real for it to survive a
  /// similarity of the window.
  void expose_from_above(Range window, Range block) {
    form_.set_position(window.begin - 1, Position::left, block);
    form_.make_cosine_real(window.begin - 1);
  }

  /// Aggressive early deflation (§3.2), with the spike held as a vector. Returns how many eigenvalues leave the
  /// block. Some of the window's others become the `shifts`.
  Index deflate_early(Range window, Range block, std::vector<Complex>& shifts) {
    const Stopwatch stopwatch(statistics_.early_deflation_seconds);
    Index kept = 0;
    form_.within({window.begin - 1, window.end}, block, [&] {
      expose_from_above(window, block);
      const DeflationWindow solved(form_, window, serial_);
      kept = solved.kept;
      for (Index k = 0; k < std::min(kept, ExtendedQrTuning::shifts(block.size())); ++k)
        shifts.push_back(solved.S(k, k));
      if (kept < window.size()) {
        if (fold_spike<Complex>({solved.S, solved.V}, kept, serial_).real() < 0) form_.negate_sine(window.begin - 1);
        form_.replace_window(window, solved.S, solved.V);
        for (Index i = block.end - 2; i >= window.begin + kept - 1; --i) {
          form_.deflate(i);
          counted_[i] = true;
        }
        statistics_.early_deflations += window.size() - kept;
      }
      impose_pattern({block.begin, window.begin + kept}, window.begin - 1);
    });
    return window.size() - kept;
  }

  /// The rows around the middle over which the product of the sines, on each side, is negligible.
  Range middle_window(Range block) const {
    constexpr Index margin = 6;  // rows added on each side, since that product is only a guide
    Range window{block.begin + block.size() / 2, block.begin + block.size() / 2};
    for (double product = 1; product > epsilon<double> && window.begin > block.begin;)
      product *= form_.sine(--window.begin);
    for (double product = 1; product > epsilon<double> && window.end + 1 < block.end;)
      product *= form_.sine(window.end++);
    return {window.begin - margin, window.end + margin};
  }

  /// Middle deflation (§5): the block splits if every eigenvalue of a middle window is decoupled from the rows above it
  /// or from those below.
  bool deflate_middle(Range block, const Context& ctx) {
    const Range window = middle_window(block);
    const Index m = window.size();
    const double largest_share =
        options_.early_deflation ? tuning_.middle_share_with_early_deflation : tuning_.middle_share;
    if (window.begin <= block.begin || window.end >= block.end || ratio(m, block.size()) > largest_share) return false;
    form_.set_position(window.end - 2, Position::right, block);
    expose_from_above(window, block);
    form_.make_cosine_real(window.end - 1);
    const DeflationWindow solved(form_, window, ctx);
    const Index upper = solved.kept;
    const View<Complex> V = solved.V;
    if (upper == 0 || upper == m) return false;
    for (Index j = 0; j < upper; ++j) {
      if (form_.sine(window.end - 1) * std::abs(V(m - 1, j)) > tolerance) return false;
    }

    // The lower half is folded as the mirror image of an upper one.
    const Matrix<Complex> lower = copy_of(solved.S.from(upper, upper));
    const View<Complex> lower_vectors = V.from(0, upper);
    const auto mirror = [&] {
      reverse_columns(lower_vectors);
      reverse_rows(lower_vectors);
    };
    flip<Complex>(lower);
    mirror();
    if (fold_spike<Complex>({lower, lower_vectors}, m - upper, ctx).real() < 0) form_.negate_sine(window.end - 1);
    mirror();
    if (fold_spike<Complex>({solved.S, V}, upper, ctx).real() < 0) form_.negate_sine(window.begin - 1);

    const Matrix<Complex> half(m, m);
    multiply(solved.original, V, half, ctx);
    multiply(adjoint(V), half, solved.S, ctx);
    for (Index j = 0; j < m - 1; ++j) std::ranges::fill(solved.S.col(j, j + 1 == upper ? j + 1 : j + 2), Complex(0));
    form_.within(window, block, [&] { form_.replace_window(window, solved.S, V); });
    const Index split = window.begin + upper;
    form_.deflate(split - 1);
    counted_[split - 1] = true;
    ++statistics_.middle_deflations;
    impose_pattern({block.begin, split}, window.begin - 1);
    impose_pattern({split, block.end}, split);
    return true;
  }

  FactoredForm form_;
  bool whole_;
  const ExtendedQrOptions& options_;
  const ExtendedQrTuning& tuning_;
  SchurStatistics& statistics_;
  Context ctx_;
  Context serial_;
  Index next_middle_ = 0;      ///< The count of sweeps at which middle deflation is next tried.
  std::vector<bool> counted_;  ///< The rotators whose deflation has been counted.
};

}  // namespace

void extended_qr(const SchurProblem<Complex>& problem, const ExtendedQrOptions& options, SchurStatistics& statistics,
                 const Context& ctx) {
  ExtendedIteration(problem, options, statistics, ctx).run();
}

}  // namespace eigenworks
