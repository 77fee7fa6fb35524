#include "low_rank/truncated/svds.hpp"

#include <numbers>

#include "dense/norm_estimate.hpp"
#include "low_rank/truncated/smallest_triplets.hpp"
#include "low_rank/truncated/triplet_extraction.hpp"
#include "low_rank/truncated/whole_space.hpp"

namespace eigenworks {

namespace {

template <class T>
Accuracy largest_accuracy(const SvdsOptions& options) {
  const double tolerance = std::min(options.stopping.tolerance, value_tolerance(options.stopping.tolerance));
  // The residuals of Lanczos come from its recurrence, and so go on falling where computed ones level off.
  const double floor = options.method == TruncatedMethod::block_lanczos ? 4 * epsilon<T> : residual_floor<T>;
  // The bidiagonal form has errors of ε·σ₁ in σ, where AᴴA has them of ε·σ₁² in σ².
  const bool has_squares = !options.bidiagonalizes;
  const auto attainable = [floor, has_squares](double value, double leading, double norm) {
    const double noise = floor * std::sqrt(norm);
    return std::max(has_squares ? floor * std::abs(leading) : 0, noise * (std::sqrt(std::abs(value)) + noise));
  };
  const double range = range_of_squares<T>(tolerance);
  return {[tolerance](double value, double) { return tolerance / 4 * std::abs(value); }, attainable,
          has_squares ? range : range * range};
}

/// Goes on from the triplets of a sketch, if there is one.
template <class T>
SvdsSolution<T> largest(const LinearOperator<T>& A, const SvdsOptions& options, const MeasuredTriplets<T>& sketch,
                        const Context& ctx) {
  Monitor monitor(options.stopping, A.passes, ctx);
  DeflatingGram<T> gram(A);
  ExtremePairs<T> search(
      {gram, Target::highest, largest_accuracy<T>(options), precondition_gram(A, options.correction)}, options, monitor,
      ctx);
  if (!sketch.values.empty()) {
    const Buffer<double> values(options.k);
    const Buffer<double> residuals(options.k);
    Index sound = 0;
    for (Index j = 0; j < options.k; ++j) {
      values[j] = -abs_squared(sketch.values[j]);
      residuals[j] = std::numbers::sqrt2 * sketch.values[j] * sketch.residuals[j];
      const double error = std::max(sketch.residuals[j], residual_floor<T> * sketch.values[0]);
      if (sound == j && error <= value_tolerance(options.stopping.tolerance) / 4 * sketch.values[j]) ++sound;
    }
    search.adopt(values, residuals, sketch.V.col_range({0, sound}));
  }
  Judge<T> judge(A, Which::largest, options);
  return find_trusted(search, A, options, [&](Matrix<T> V, bool carefully) {
    const double frontier = search.frontier(V.cols);
    SvdsSolution<T> solution = triplets_within(A, std::move(V), carefully, ctx);
    solution.norm = solution.values[0];
    solution.verdict = judge(candidates_of(solution, signed_root(frontier), search.converged()), ctx);
    keep_triplets(solution, {0, options.k});
    return solution;
  });
}

/// A sketch is the answer if it has all but converged. Otherwise values may hide behind its loose residuals, or in the
/// rounding errors of the largest, and the same method goes on with AᴴA, where pairs can be locked.
template <class T>
SvdsSolution<T> by_sketch(const LinearOperator<T>& A, SvdsOptions options, const Context& ctx) {
  const double tolerance = options.stopping.tolerance;
  const double digits = value_tolerance(tolerance);
  options.stopping.patience = sketch_patience;
  Monitor monitor(options.stopping, A.passes, ctx);
  monitor.begin([&](std::span<const double> values, Index j) {
    return std::max(std::min(tolerance, digits / 4) * values[j], residual_floor<T> * values[0]);
  });
  SvdsSolution<T> sketch{options.method == TruncatedMethod::randomized ? randomized_svd(A, options, monitor, ctx)
                                                                       : block_krylov_svd(A, options, monitor, ctx)};
  sketch.norm = sketch.values[0];
  if (monitor.is_fixed()) return sketch;
  if (largest_part(sketch.residuals) > tolerance * sketch.norm) {
    if (is_small_space(A) && !monitor.is_spent() && options.k + options.oversample < A.cols) {
      options.oversample = A.cols - options.k;
      return by_sketch(A, options, ctx);
    }
    sketch.verdict = Verdict::large_residual;
    return sketch;
  }
  bool is_tight = true;
  for (Index j = 0; j < options.k; ++j) {
    const double error = std::max(sketch.residuals[j], residual_floor<T> * sketch.norm);
    is_tight = is_tight && error * std::sqrt(static_cast<double>(A.cols)) <= digits * sketch.values[j];
  }
  if (is_tight) return sketch;
  options.stopping.iterations = monitor.iterations_left();
  return largest(A, options, sketch, ctx);
}

template <class T>
SvdsSolution<T> solve_tall(const LinearOperator<T>& A, const SvdsOptions& options, const Context& ctx) {
  if (options.smallest) return smallest_triplets(A, options, ctx);
  if (options.method == TruncatedMethod::randomized || options.method == TruncatedMethod::block_krylov)
    return by_sketch(A, options, ctx);
  if (auto whole = svds_in_whole_space(A, options, ctx)) return std::move(*whole);
  return largest<T>(A, options, {}, ctx);
}

}  // namespace

template <Scalar T>
SvdsSolution<T> svds(const LinearOperator<T>& given, const SvdsOptions& options, const Context& ctx) {
  const TallForm<T> A(given);
  SvdsSolution<T> solution = solve_tall(A, options, ctx);
  solution.passes += A.passes;
  solution.method = options.method;
  if (A.is_adjoint()) std::swap(solution.U, solution.V);
  return solution;
}

template <Scalar T>
double estimate_error(const LinearOperator<T>& A, std::span<const double> values, ConstView<T> U, ConstView<T> V,
                      const Context& ctx) {
  const auto times_error = [&](Op op, View<const T> x) {
    Matrix<T> y = A.times(op, x, ctx);
    const Buffer<T> weights(U.cols);
    dot_columns<T>(op == Op::none ? V : U, x.col(0), weights);
    for (Index j = 0; j < U.cols; ++j) weights[j] *= -values[j];
    add_columns<T>(op == Op::none ? U : V, weights, y.col(0));
    return y;
  };
  return std::sqrt(estimate_norm<T>(
      A.cols, 1e-4, [&](Op, View<T> x) { copy(times_error(Op::adjoint, times_error(Op::none, x)), x); }));
}

#define INSTANTIATE(T)                                                                                          \
  template SvdsSolution<T> svds(const LinearOperator<T>&, const SvdsOptions&, const Context&);                  \
  template double estimate_error(const LinearOperator<T>&, std::span<const double>, ConstView<T>, ConstView<T>, \
                                 const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
