#include "low_rank/svds.hpp"

#include "factor/norm_estimate.hpp"
#include "iterative/lanczos.hpp"
#include "iterative/projected_solve.hpp"
#include "operators/inverse_factor.hpp"
#include "products/multiply.hpp"
#include "svd/svd.hpp"

namespace eigenworks {

namespace {

/// Squares lose ε·(σ₁/σ)² of σ, so one run takes only the values for which that is well within the tolerance.
double reach_for(double tolerance) { return std::clamp(1e3 * epsilon / tolerance, 1e-6, 1e-2); }

template <class T>
void measure(MeasuredTriplets<T>& t, View<T> image, View<T> adjoint_image, const Context& ctx) {
  t.residuals = subtract_multiples<T>(image, t.U, t.values, ctx);
  const Buffer<double> others = subtract_multiples<T>(adjoint_image, t.V, t.values, ctx);
  for (Index j = 0; j < t.V.cols; ++j) t.residuals[j] = std::hypot(t.residuals[j], others[j]) * std::sqrt(0.5);
}

/// The triplets of A within the span of V. Taken from A·V, their values suffer nothing from the squares.
template <class T>
SvdsSolution<T> triplets_within(const LinearOperator<T>& A, Matrix<T> V, const Context& ctx) {
  SvdsSolution<T> solution;
  const Matrix<T> image = A.times(Op::none, V, ctx);
  Triplets<T> small = thin_svd<T>(copy_of(image), ctx);
  multiply_in_place<T>(V, small.V, ctx.quiet());
  multiply_in_place<T>(image, small.V, ctx.quiet());
  solution.values = std::move(small.values);
  solution.U = std::move(small.U);
  solution.V = std::move(V);
  measure<T>(solution, image, A.times(Op::adjoint, solution.U, ctx), ctx);
  return solution;
}

/// u = Av/σ is wrong by ε‖A‖/σ. This takes out the shortest e for which Aᴴe = Aᴴu − σv, which `solve` finds.
template <class T>
void refine_left(const LinearOperator<T>& A, SvdsSolution<T>& t, double tolerance,
                 FunctionRef<Matrix<T>(View<T>)> solve, const Context& ctx) {
  Random random(1);
  for (int step = 0; step < 6 && !t.meets(std::max(tolerance / 10, residual_floor)); ++step) {
    const Matrix<T> D = A.times(Op::adjoint, t.U, ctx);
    subtract_multiples<T>(D, t.V, t.values, ctx);
    project_out<T>(t.V, D, ctx);
    const Matrix<T> correction = solve(D);
    for (Index j = 0; j < D.cols; ++j) {
      add_multiple(-1, correction.col(j), t.U.col(j));
      // For σ = 0, u may have started wholly within the range of A.
      if (length(t.U.col(j)) < 1e-3) fill_random(t.U.col_range({j, j + 1}), random);
    }
    extend_basis<T>({}, t.U, random, ctx);
    measure<T>(t, A.times(Op::none, t.V, ctx), A.times(Op::adjoint, t.U, ctx), ctx);
  }
}

template <class T>
SvdsSolution<T> by_sketch(const LinearOperator<T>& A, const SvdsOptions& options, const Context& ctx) {
  Stopping stopping = options.stopping;
  stopping.patience = 400;
  Monitor monitor(stopping, A.passes, ctx);
  monitor.begin(
      [&](double value, double leading) { return std::max(stopping.tolerance * value, residual_floor * leading); });
  if (options.method == TruncatedMethod::randomized) return {randomized_svd(A, options, monitor, ctx)};
  return {block_krylov_svd(A, options, monitor, ctx)};
}

template <class T>
SvdsSolution<T> largest(const LinearOperator<T>& A, const SvdsOptions& options, const Context& ctx) {
  const double tolerance = options.stopping.tolerance;
  Monitor monitor(options.stopping, A.passes, ctx);
  // The residuals of Lanczos come from its recurrence, and so go on falling where computed ones level off.
  const double floor = options.method == TruncatedMethod::block_lanczos ? 4 * epsilon : residual_floor;
  const auto goal = [&](double value, double leading) {
    const double noise = floor * std::sqrt(monitor.norm());
    return std::max(
        {tolerance / 4 * std::abs(value), floor * std::abs(leading), noise * (std::sqrt(std::abs(value)) + noise)});
  };
  Eigenproblem<T> H(A, true, -1);
  return triplets_within(A, extreme_vectors(H, options, {goal, reach_for(tolerance)}, monitor, ctx), ctx);
}

template <class T>
SvdsSolution<T> smallest_directly(const LinearOperator<T>& A, const SvdsOptions& options, const Context& ctx) {
  const double tolerance = options.stopping.tolerance;
  Monitor monitor(options.stopping, A.passes, ctx);
  const auto goal = [&](double value, double) {
    return std::max(tolerance / 4 * std::sqrt(monitor.norm() * std::abs(value)), residual_floor * monitor.norm());
  };
  Eigenproblem<T> H(A, true, 1);
  SvdsSolution<T> solution = triplets_within(A, extreme_vectors(H, options, {goal}, monitor, ctx), ctx);
  solution.norm = std::sqrt(monitor.norm());
  if (!monitor.converged() || solution.meets(tolerance)) return solution;
  const Eigenproblem<T> whole(A, true, 1);
  const Buffer<double> shifts(options.k, 0.0);
  const Buffer<double> reductions(options.k, 1e-4);
  const auto solve = [&](View<T> D) {
    solve_projected(whole, solution.V, shifts, reductions, 2000, D, ctx);
    return A.times(Op::none, D, ctx);
  };
  refine_left<T>(A, solution, tolerance, solve, ctx);
  return solution;
}

template <class T>
SvdsSolution<T> smallest_by_inverse(const LinearOperator<T>& A, const Sparse<T>& entries, Envelope envelope,
                                    const SvdsOptions& options, const Context& ctx) {
  const double tolerance = options.stopping.tolerance;
  Random random(options.seed);
  Monitor scout({}, A.passes, ctx);
  const double norm =
      std::sqrt(std::max(0.0, estimate_spectrum(Eigenproblem<T>(A, true, 1), scout, random, ctx).highest));
  // δ bounds the inverse, and adds no more than itself to a residual.
  const double delta = (norm == 0 ? 1 : norm) * 128 * epsilon;
  const InverseFactor<T> inverse = ctx.stage_for("sparse qr", 0, 0.5, [&](const Context& stage) {
    return InverseFactor<T>(entries, std::move(envelope), delta, stage);
  });

  Monitor monitor(options.stopping, inverse.passes, ctx.part(0.5, 1));
  const auto goal = [&](double value, double leading) {
    const double noise = 8 * epsilon * norm * std::sqrt(std::abs(value));
    return std::max(std::abs(value) * std::max(tolerance / 4, noise), residual_floor * std::abs(leading));
  };
  Eigenproblem<T> H(inverse, true, -1);
  Matrix<T> V = extreme_vectors(H, options, {goal, reach_for(tolerance)}, monitor, ctx);
  // One more step of inverse iteration removes what is left of the large singular vectors, which A would magnify.
  const Matrix<T> half = inverse.times(Op::none, V, ctx);
  extend_basis<T>({}, half, random, ctx);
  inverse.apply(Op::adjoint, half, V, ctx);
  extend_basis<T>({}, V, random, ctx);

  SvdsSolution<T> solution = triplets_within(A, std::move(V), ctx);
  solution.norm = norm;
  solution.inverted = true;
  const auto solve = [&](View<T> D) {
    const Matrix<T> Y = inverse.times(Op::none, D, ctx);
    project_out<T>(half, Y, ctx);
    return inverse.times_q(Y, ctx);
  };
  refine_left<T>(A, solution, tolerance, solve, ctx);
  solution.passes = inverse.passes;
  return solution;
}

template <class T>
SvdsSolution<T> smallest(const LinearOperator<T>& A, const SvdsOptions& options, const Context& ctx) {
  const bool forced = options.inversion == Inversion::always;
  if (options.inversion == Inversion::never || (!forced && options.stopping.tolerance == 0))
    return smallest_directly(A, options, ctx);
  const Sparse<T> entries = A.entries();
  Envelope envelope = find_envelope(entries);
  const double bytes = 6 * envelope.entries * sizeof(T);
  if (forced && bytes > 0x1p32)
    throw TooLarge("The QR factor of a would take more than 4 GiB. Leave options.invert out.");
  if (!forced && (bytes > 0x1p30 || envelope.flops > 2e12)) return smallest_directly(A, options, ctx);
  if (options.inversion == Inversion::last) {
    SvdsOptions brief = options;
    brief.stopping.passes = 8000;
    SvdsSolution<T> solution = smallest_directly(A, brief, ctx.part(0, 0.5));
    if (solution.meets(options.stopping.tolerance)) return solution;
  }
  return smallest_by_inverse(A, entries, std::move(envelope), options, ctx);
}

}  // namespace

template <Scalar T>
SvdsSolution<T> svds(const LinearOperator<T>& given, const SvdsOptions& options, const Context& ctx) {
  const TallForm<T> A(given);
  const bool sketched =
      options.method == TruncatedMethod::randomized || options.method == TruncatedMethod::block_krylov;
  SvdsSolution<T> solution =
      options.smallest ? smallest(A, options, ctx) : (sketched ? by_sketch(A, options, ctx) : largest(A, options, ctx));
  solution.norm = std::max(solution.norm, solution.values[0]);
  solution.passes += A.passes;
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
