#include "svd/dense/one_sided.hpp"

#include <numeric>

#include "dense/columns.hpp"
#include "dense/factor/cholesky.hpp"
#include "dense/factor/explicit_qr.hpp"
#include "dense/multiply.hpp"
#include "dense/transforms/reflector.hpp"
#include "dense/triangular.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

/// Step k has u, column k of U₁, and the columns C to its right. Its reflector G turns Cᴴu into a multiple of e₁.
/// The next u lies along q = C·G·e₁ − e[k]·u. An entry of q needs only its own row of C, so that row can add its term
/// to the next step's Cᴴq while it is still in cache.
///
/// Within a panel C is held as C₀ + X·Vᴴ, where V has the panel's reflectors (Bosner and Barlow, 2007).
template <class T>
class OneSidedReduction {
 public:
  OneSidedReduction(View<T> A, Bidiagonal out, View<T> vectors, std::span<T> tau, const OneSidedTuning& tuning,
                    const Context& ctx)
      : U_(A),
        out_(out),
        vectors_(vectors),
        tau_(tau),
        tuning_(tuning),
        ctx_(ctx.quiet()),
        rows_(A.cols, A.rows),
        X_(A.rows, std::min(tuning.panel, A.cols)),
        direction_(A.cols),
        weights_(X_.cols, 2),
        sums_(A.cols + X_.cols, ceil_div(A.rows, strip_rows()) + ctx.threads()),
        squares_(sums_.cols),
        totals_(parts<T> * sums_.rows) {
    copy(adjoint(A), rows_, ctx_);
    normalize_and_measure(0, 0);
  }

  /// Takes the steps of one panel, and updates the columns beyond it.
  void run(Range steps) {
    const Index n = U_.cols;
    const View<T> X = X_.col_range({0, steps.size()});
    copy(adjoint(rows_.row_range(steps + 1)), X, ctx_);
    for (Index k = steps.begin; k < steps.end; ++k) {
      ctx_.checkpoint();
      step(k, k - steps.begin);
    }
    add_product(1, vectors_.block({steps.end, n - 1}, steps), adjoint(X), rows_.from(steps.end + 1, 0), ctx_);
  }

  void finish() { scale(U_.col(U_.cols - 1), to_unit_length_); }

 private:
  Index strip_rows() const { return is_single<T> ? tuning_.float_strip_rows : tuning_.strip_rows; }

  /// A thread with more rows than one strip may hold gets several.
  Index strips_for(Index cols) const {
    const Index threads = ctx_.threads_for(static_cast<double>(parts<T> * U_.rows * cols), tuning_.entries_per_thread);
    return threads * ceil_div(U_.rows, threads * strip_rows());
  }

  /// The columns from k on, and a few finished ones before them, so that each row starts on a cache line.
  Range aligned_from(Index k) const {
    constexpr Index line = vector_grain * sizeof(double) / sizeof(T);
    return {k / line * line, U_.cols};
  }

  /// Runs body(rows, sums) on each strip of rows, and adds up the sums in a fixed order. They start as zero, and have
  /// an entry for each column of C₀ and then for each of X. Returns the length of U's column k, as the body leaves it.
  template <class Body>
  double sum_over_strips(Index k, const Body& body) {
    const Index strips = strips_for(U_.cols - k);
    const Range live{aligned_from(k).begin, sums_.rows};
    ctx_.parallel_for(strips, [&](Index strip) {
      const Range rows = share(U_.rows, strips, strip, vector_grain);
      std::ranges::fill(slice(sums_.col(strip), live), T(0));
      body(rows, sums_.col(strip));
      squares_[strip] = norm_squared(slice(U_.col(k), rows));
    });
    const View<Real<T>> sums = as_real(sums_.block(live, {0, strips}));
    const std::span<double> totals = totals_.first(sums.rows);
    std::ranges::copy(sums.col(0), totals.begin());
    for (Index strip = 1; strip < strips; ++strip)
      std::ranges::transform(totals, sums.col(strip), totals.begin(), std::plus<>());
    std::ranges::copy(totals, sums.col(0).begin());
    return std::sqrt(std::accumulate(squares_.begin(), squares_.begin() + strips, 0.0));
  }

  /// Finds d[k] and the sums for step k in a pass of their own, which is safe for a column of any length.
  void normalize_and_measure(Index k, Index pending) {
    const std::span<T> u = U_.col(k);
    out_.d[k] = normalize(u);
    to_unit_length_ = 1;
    const Range cols = aligned_from(k);
    sum_over_strips(k, [&](Range rows, std::span<T> sums) {
      add_columns(rows_.block(cols, rows), slice(u, rows), slice(sums, cols));
      dot_columns(X_.block(rows, {0, pending}), slice(u, rows), sums.subspan(cols.end));
    });
    gather_overlaps(k, pending);
  }

  /// Puts Cᴴu where the reflector of step k goes.
  void gather_overlaps(Index k, Index pending) {
    const Index n = U_.cols;
    if (k + 1 == n) return;
    const std::span<T> overlaps = vectors_.col(k, k);
    std::ranges::copy(slice(sums_.col(0), {k + 1, n}), overlaps.begin());
    add_columns(vectors_.block({k, n - 1}, {k - pending, k}), sums_.col(0, n), overlaps);
    scale(overlaps, to_unit_length_);
  }

  /// X has `pending` finished columns. Its next one holds the first column of C₀, and becomes what G adds to that of C.
  void step(Index k, Index pending) {
    const Index n = U_.cols;
    const std::span<T> v = vectors_.col(k, k);
    const Reflector<T> g = make_reflector(v);
    out_.e[k] = g.beta;
    tau_[k] = g.tau;

    const Range cols = aligned_from(k + 1);
    const std::span<T> first_of_g = direction_.subspan(k + 1);
    std::ranges::fill(slice(direction_, {cols.begin, k + 1}), T(0));
    for (Index j = 0; j < std::ssize(v); ++j) first_of_g[j] = -g.tau * v[j];
    first_of_g[0] += 1;
    const View<T> V = vectors_.block({k, n - 1}, {k - pending, k});
    dot_columns(V, first_of_g, weights_.col(0));
    for (Index j = 0; j < pending; ++j) weights_(j, 1) = conjugate(V(0, j));

    const auto beta = static_cast<Real<T>>(g.beta);
    const double length = sum_over_strips(k + 1, [&](Range rows, std::span<T> sums) {
      const View<T> earlier = X_.block(rows, {0, pending});
      const std::span<T> u = slice(U_.col(k), rows);
      const std::span<T> q = slice(U_.col(k + 1), rows);
      const std::span<T> x = slice(X_.col(pending), rows);
      scale(u, to_unit_length_);
      for (Index i = 0; i < rows.size(); ++i) q[i] = -beta * u[i];
      add_columns(earlier, weights_.col(0), q);
      add_columns(earlier, weights_.col(1), x);
      to_and_fro(rows, k, [&](Range some) {
        dot_then_add_columns(rows_.block(cols, some), slice(direction_, cols), 1, slice(U_.col(k + 1), some),
                             slice(sums, cols));
      });
      for (Index i = 0; i < rows.size(); ++i) x[i] = q[i] + beta * u[i] - x[i];
      dot_columns(X_.block(rows, {0, pending + 1}), q, sums.subspan(n));
    });
    // The squares of so short a column, or its products with C, may have underflowed.
    if (!is_in_safe_range<T>(length * length)) return normalize_and_measure(k + 1, pending + 1);
    out_.d[k + 1] = length;
    to_unit_length_ = 1 / length;
    gather_overlaps(k + 1, pending + 1);
  }

  View<T> U_;
  Bidiagonal out_;
  View<T> vectors_;
  std::span<T> tau_;
  OneSidedTuning tuning_;
  Context ctx_;
  Matrix<T> rows_;  ///< C₀ᴴ, so that a row of C₀ is contiguous.
  Matrix<T> X_;
  Buffer<T> direction_;
  Matrix<T> weights_;
  Matrix<T> sums_;
  Buffer<double> squares_;
  Buffer<double> totals_;
  /// The newest column of U is scaled by the next pass, when its length is known.
  double to_unit_length_ = 1;
};

/// Up to this ‖XᴴX − I‖, in the Frobenius norm, the condition number of XᴴX is under 1.3. Its Cholesky factor then
/// leaves X as orthonormal as reflectors would.
constexpr double small_drift = 0.125;

template <class T>
bool has_small_drift(View<const T> gram) {
  double squares = 0;
  for (Index j = 0; j < gram.cols; ++j)
    squares += abs_squared(gram(j, j) - T(1)) + 2 * norm_squared(gram.col(j, j + 1));
  return squares <= small_drift * small_drift;
}

}  // namespace

template <Scalar T>
void bidiagonalize_one_sided(View<T> A, Bidiagonal out, View<T> vectors, std::span<T> tau, const Context& ctx,
                             const OneSidedTuning& tuning) {
  const Index steps = A.cols - 1;
  OneSidedReduction<T> reduction(A, out, vectors, tau, tuning, ctx);
  for (Index k = 0; k < steps; k += tuning.panel) {
    ctx.checkpoint(1 - abs_squared(ratio(steps - k, steps)));
    reduction.run({k, std::min(steps, k + tuning.panel)});
  }
  reduction.finish();
}

template <Scalar T>
void remove_drift(View<T> X, View<T> Q, const Context& ctx) {
  const Matrix<T> gram(X.cols, X.cols);
  // Floats have no Cholesky factorization.
  if constexpr (!is_single<T>) {
    if (Q.cols == X.cols && X.cols > 0) {
      fill(gram, 0);
      add_lower_product(1, adjoint(X), X, gram, ctx.quiet());
      if (has_small_drift<T>(gram)) {
        cholesky<T>(gram, "", ctx.quiet());
        copy<T, T>(X, Q, ctx.quiet());
        return solve_triangular(Side::right, lower(gram).adjoint(), Q, ctx);
      }
    }
  }
  explicit_qr<T>(X, false, Q, gram, ctx);
}

#define INSTANTIATE(T)                                                                              \
  template void bidiagonalize_one_sided(View<T>, Bidiagonal, View<T>, std::span<T>, const Context&, \
                                        const OneSidedTuning&);                                     \
  template void remove_drift(View<T>, View<T>, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
INSTANTIATE(float)
#undef INSTANTIATE

}  // namespace eigenworks
