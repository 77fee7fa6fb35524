#include "low_rank/truncated/eigsh.hpp"

#include "dense/permutation.hpp"
#include "dense/phases.hpp"
#include "iterative/hermitian/power.hpp"
#include "low_rank/truncated/randomized.hpp"
#include "low_rank/truncated/whole_space.hpp"

namespace eigenworks {

namespace {

template <class T>
Accuracy eigenvalue_accuracy(double tolerance) {
  const auto wanted = [tolerance](double value, double norm) {
    // The tolerance is pursued relative to a value down to this share of the norm. Smaller ones still get their digits.
    constexpr double least_share = 1e-4;
    return std::min(tolerance * std::max(std::abs(value), least_share * norm),
                    value_tolerance(tolerance) * std::abs(value)) /
           4;
  };
  const auto attainable = [](double, double, double norm) { return residual_floor<T> * norm; };
  return {wanted, attainable, 10 * residual_floor<T> / value_tolerance(0)};
}

Target target_for(Which which, TruncatedMethod method) {
  if (which == Which::smallest) return Target::lowest;
  // Nyström's matrix is semidefinite, and so has its largest magnitudes at the upper end.
  return which == Which::magnitude && method != TruncatedMethod::nystrom ? Target::magnitude : Target::highest;
}

/// The k most wanted of the pairs, ascending, with their residuals.
template <class T>
EigshSolution<T> most_wanted(RitzBlock<T> block, Which which, Index k, const Context& ctx) {
  const std::vector<Index> order = most_wanted_places(block.values, which, k);
  return {{gather<double>(block.values, order), take_columns(std::move(block.vectors), order, ctx)},
          gather<double>(block.lengths, order)};
}

template <class T>
EigshSolution<T> by_search(const LinearOperator<T>& A, Which which, const TruncatedOptions& options,
                           View<const T> start, Monitor& monitor, const Context& ctx) {
  Transform<T> itself(A);
  ExtremePairs<T> search({itself, target_for(which, options.method), eigenvalue_accuracy<T>(options.stopping.tolerance),
                          precondition_matrix(A, options.correction), start},
                         options, monitor, ctx);
  Judge<T> judge(A, which, options);
  const Eigenproblem<T> whole(itself, Target::lowest);
  return find_trusted(search, A, options, [&](Matrix<T> V, bool carefully) {
    const double frontier = search.frontier(V.cols);
    RitzBlock<T> block(whole, std::move(V), ctx, carefully ? EighMethod::jacobi : EighMethod::automatic);
    monitor.observe(block.values);
    const Verdict verdict =
        judge({block.values, block.lengths, block.vectors, {}, monitor.norm(), frontier, search.converged()}, ctx);
    EigshSolution<T> solution = most_wanted(std::move(block), which, options.k, ctx);
    solution.verdict = verdict;
    return solution;
  });
}

/// A fixed number of powers, whose result stands as the method leaves it.
template <class T>
EigshSolution<T> by_fixed_powers(const LinearOperator<T>& A, Which which, const TruncatedOptions& options,
                                 View<const T> start, Monitor& monitor, const Context& ctx) {
  const Transform<T> itself(A);
  const Eigenproblem<T> H(itself, target_for(which, options.method));
  Random random(options.seed);
  const bool by_nystrom = options.method == TruncatedMethod::nystrom;
  RitzPairs<T> pairs = randomized_powers<T>({H, options.k, options.oversample, monitor, random, options.tuning, start},
                                            by_nystrom ? PowerFinish::nystrom : PowerFinish::rayleigh_ritz, ctx);
  for (double& value : pairs.values) value = H.sign() * value + 0.0;
  sort_with_columns<T>(pairs.values, pairs.vectors, ctx);
  Buffer<double> residuals =
      subtract_multiples<T>(A.times(Op::none, pairs.vectors, ctx), pairs.vectors, pairs.values, ctx);
  return {std::move(pairs), std::move(residuals)};
}

template <class T>
EigshSolution<T> by_best_route(const LinearOperator<T>& A, Which which, const TruncatedOptions& options,
                               View<const T> start, const Context& ctx) {
  if (auto whole = start.cols == 0 ? eigsh_in_whole_space(A, which, options, ctx) : std::nullopt)
    return std::move(*whole);
  const bool by_powers = options.method == TruncatedMethod::randomized || options.method == TruncatedMethod::nystrom;
  Stopping stopping = options.stopping;
  if (by_powers) stopping.patience = sketch_patience;
  Monitor monitor(stopping, A.passes, ctx);
  EigshSolution<T> solution = by_powers && monitor.is_fixed() ? by_fixed_powers(A, which, options, start, monitor, ctx)
                                                              : by_search(A, which, options, start, monitor, ctx);
  solution.norm = monitor.norm();
  return solution;
}

}  // namespace

template <Scalar T>
EigshSolution<T> eigsh(const LinearOperator<T>& A, Which which, const TruncatedOptions& options, ConstView<T> start,
                       const Context& ctx) {
  EigshSolution<T> solution = by_best_route(A, which, options, start, ctx);
  solution.relative_residual = solution.norm == 0 ? 0 : largest_part(solution.residuals) / solution.norm;
  solution.method = options.method;
  solution.passes = A.passes;
  fix_phases<T>(solution.vectors, ctx);
  return solution;
}

template EigshSolution<double> eigsh(const LinearOperator<double>&, Which, const TruncatedOptions&, ConstView<double>,
                                     const Context&);
template EigshSolution<Complex> eigsh(const LinearOperator<Complex>&, Which, const TruncatedOptions&,
                                      ConstView<Complex>, const Context&);

}  // namespace eigenworks
