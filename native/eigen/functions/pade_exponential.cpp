#include "eigen/functions/pade_exponential.hpp"

#include "dense/exponents.hpp"
#include "dense/factor/lu.hpp"
#include "dense/load.hpp"
#include "dense/one_norm.hpp"
#include "dense/permutation.hpp"
#include "dense/triangular.hpp"
#include "eigen/functions/power_norms.hpp"
#include "eigen/functions/schur_basis.hpp"

// The degrees, their limits and the guard against cancellation are those of Al-Mohy and Higham (2009). We measure in
// the 2-norm, for which the bounds hold as well. For a dense matrix it is far below the 1-norm, which saves squarings.
namespace eigenworks {
namespace {

/// The approximant of this degree serves while the powers of A grow no faster than those of `limit`.
struct Approximant {
  int degree;
  double limit;
};
constexpr std::array<Approximant, 4> low_approximants{
    {{3, 1.495585217958292e-2}, {5, 2.539398330063230e-1}, {7, 9.504178996162932e-1}, {9, 2.097847961257068}}};
/// Its bound would allow 5.37, but the denominator is better conditioned below that.
constexpr Approximant highest_approximant{13, 4.25};

/// A is first scaled to entries below 2 to this power, so that its tenth power is in range.
constexpr int largest_entry_exponent = 64;

/// The coefficient of xᵏ in the numerator of degree m, times a constant that makes all of them exact integers.
constexpr double pade_coefficient(int m, int k) {
  double coefficient = 1;
  for (int j = m; j > k; --j) coefficient = coefficient / (m - j + 1) * j * (2 * m - j + 1);
  return coefficient;
}

template <class T>
class PadeExponential {
 public:
  PadeExponential(View<T> A, std::span<const double> scales, const Context& ctx)
      : A_(A), scales_(scales), ctx_(ctx), quiet_(ctx.quiet()) {}

  int run(View<T> out) {
    const int first = std::max(0, -unit_exponent(largest_computed_part<T>(A_, quiet_)) - largest_entry_exponent);
    halve(first);
    one_norm_ = one_norm<T>(A_);
    for (const Approximant approximant : low_approximants) {
      if (!suits(approximant)) continue;
      evaluate(approximant.degree, out);
      return first;
    }
    const double growth_of_tail = std::min(std::max(growth(6), growth(8)), std::max(growth(8), growth(10)));
    const int more =
        std::max(halvings(growth_of_tail, highest_approximant), halvings_against_cancellation(highest_approximant));
    halve(more);
    evaluate(highest_approximant.degree, out);
    return first + more;
  }

 private:
  static int halvings(double size, Approximant approximant) {
    return size <= approximant.limit ? 0 : static_cast<int>(std::ceil(std::log2(size / approximant.limit)));
  }

  /// A^(2k), which is computed when first asked for.
  View<T> even_power(Index k) {
    for (; computed_ < k; ++computed_) {
      ctx_.checkpoint(ratio(computed_, 8));
      powers_[computed_] = Matrix<T>(A_.rows, A_.cols, ctx_.scratch());
      multiply(computed_ == 0 ? A_ : powers_[0], computed_ == 0 ? A_ : powers_[computed_ - 1], powers_[computed_],
               quiet_);
    }
    return powers_[k - 1];
  }

  /// ‖Aᵏ‖₂^(1/k), from the powers at hand.
  double growth(int k) {
    if (growths_[k] >= 0) return growths_[k];
    std::array<View<T>, 5> factors{A_};
    std::size_t count = k == 1 ? 1 : 0;
    for (Index left = k / 2, highest = std::max<Index>(1, computed_); left > 0; left -= highest)
      factors[count++] = even_power(std::min(left, highest));
    return growths_[k] = root_of_product_norm<T>(std::span(factors).first(count), k, quiet_);
  }

  bool suits(Approximant approximant) {
    if (one_norm_ <= approximant.limit) return true;
    // Each power is computed only once all the approximants that do without it have failed.
    even_power(std::min(3, approximant.degree / 2));
    const int low = approximant.degree <= 5 ? 4 : 6;
    return growth(low) <= approximant.limit && growth(low + 2) <= approximant.limit &&
           halvings_against_cancellation(approximant) == 0;
  }

  /// Where A's powers are small only by cancellation, their rounding errors are not. A must then be halved until either
  /// it is small itself, or the error's leading term is small for the matrix of its absolute values.
  int halvings_against_cancellation(Approximant approximant) {
    const int by_norm = halvings(std::min(one_norm_, growth(1)), approximant);
    if (by_norm == 0) return 0;
    const int m = approximant.degree;
    // The term is c·|A|^(2m+1), with c = m!²/((2m)!·(2m+1)!).
    const double log_term =
        log_norm_of_absolute_power(2 * m + 1) - 2 * std::log2(pade_coefficient(m, 0)) - std::log2(2 * m + 1);
    const double excess = log_term - std::log2(one_norm_ * unit_roundoff<T>);
    return excess <= 0 ? 0 : std::min(by_norm, static_cast<int>(std::ceil(excess / (2 * m))));
  }

  /// log₂‖|A|ᵏ‖₁. It is the largest entry of a row of ones times that power.
  double log_norm_of_absolute_power(int k) const {
    constexpr double steady_growth = 1.01;
    const Index n = A_.rows;
    const Matrix<double> absolute(n, n, ctx_.scratch()), sums(n, 2, ctx_.scratch());
    for_column_blocks(A_, ctx_, [&](Range cols) {
      for (Index j = cols.begin; j < cols.end; ++j)
        std::ranges::transform(A_.col(j), absolute.col(j).begin(), [](T x) { return std::sqrt(abs_squared(x)); });
    });
    fill(sums, 1);
    double log_norm = 0;
    for (int step = 0; step < k; ++step) {
      const View<double> next = as_column(sums.col(1 - step % 2));
      multiply(transposed(absolute), as_column(sums.col(step % 2)), next, quiet_);
      const double largest = largest_part(next);
      if (largest == 0) return -infinity;
      // No later step gains more than the most that an entry has just gained, or less than the least.
      double least_gain = infinity, most_gain = 0;
      for (Index i = 0; i < n; ++i) {
        const double gain = next(i, 0) / std::max(sums(i, step % 2), smallest_normal<double>);
        least_gain = std::min(least_gain, gain);
        most_gain = std::max(most_gain, gain);
        next(i, 0) /= largest;
      }
      log_norm += std::log2(largest);
      if (most_gain <= steady_growth * least_gain) return log_norm + (k - 1 - step) * std::log2(most_gain);
    }
    return log_norm;
  }

  void halve(int times) {
    if (times == 0) return;
    for_column_blocks(A_, ctx_, [&](Range cols) {
      for (Index j = cols.begin; j < cols.end; ++j) {
        shift(A_.col(j), -times);
        for (int k = 0; k < computed_; ++k) shift(powers_[k].col(j), -2 * (k + 1) * times);
      }
    });
  }

  /// out ← c(0)·I + c(1)·A² + … + c(count)·A^(2·count).
  template <class Coefficient>
  void combine(int count, const Coefficient& c, View<T> out) {
    even_power(count);
    std::array<double, 5> weights{};
    for (int k = 0; k <= count; ++k) weights[k] = c(k);
    for_column_blocks(out, ctx_, [&](Range cols) {
      for (Index j = cols.begin; j < cols.end; ++j) {
        std::ranges::fill(out.col(j), T(0));
        for (int k = count; k > 0; --k) add_multiple<T>(weights[k], powers_[k - 1].col(j), out.col(j));
        out(j, j) += weights[0];
      }
    });
  }

  /// With the numerator as V + U, its even and odd parts, the approximant is I + 2·(V − U)⁻¹·U.
  void evaluate(int m, View<T> out) {
    const Index n = A_.rows;
    const Matrix<T> V(n, n, ctx_.scratch()), odd(n, n, ctx_.scratch());
    const int direct = m == highest_approximant.degree ? 3 : m / 2;
    for (const int parity : {1, 0}) {
      const View<T> part = parity == 1 ? odd : V;
      combine(direct, [&](int k) { return pade_coefficient(m, 2 * k + parity); }, part);
      if (direct == m / 2) continue;
      combine(direct, [&](int k) { return k == 0 ? 0 : pade_coefficient(m, 2 * (k + direct) + parity); }, out);
      add_product(1, even_power(direct), out, part, quiet_);
    }
    ctx_.checkpoint(0.7);
    multiply(A_, odd, out, quiet_);
    for_column_blocks(out, ctx_, [&](Range cols) {
      for (Index j = cols.begin; j < cols.end; ++j) {
        add_multiple<T>(-1, out.col(j), V.col(j));
        scale(V.col(j), 0.5);
      }
    });
    for (const View<T> M : {View<T>(V), out}) scale_sides(M, scales_, -1, scales_, 1);
    permute_rows(out, factor_lu<T>(V, quiet_).order, quiet_);
    solve_triangular(Side::left, lower(V, true), out, quiet_);
    solve_triangular(Side::left, upper(V), out, quiet_);
    scale_sides(out, scales_, 1, scales_, -1);
  }

  View<T> A_;
  std::span<const double> scales_;
  Context ctx_, quiet_;
  double one_norm_ = 0;
  std::array<Matrix<T>, 4> powers_;
  Index computed_ = 0;
  std::array<double, 11> growths_{-1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1};
};

}  // namespace

template <Scalar T>
int scaled_exponential(View<T> A, std::span<const double> scales, View<T> out, const Context& ctx) {
  return PadeExponential<T>(A, scales, ctx).run(out);
}

template int scaled_exponential(View<double>, std::span<const double>, View<double>, const Context&);
template int scaled_exponential(View<Complex>, std::span<const double>, View<Complex>, const Context&);

}  // namespace eigenworks
