#include "low_rank/eigsh.hpp"

#include "core/permutation.hpp"
#include "factor/phases.hpp"
#include "low_rank/randomized.hpp"

namespace eigenworks {

template <Scalar T>
EigshSolution<T> eigsh(const LinearOperator<T>& A, Which which, const TruncatedOptions& options, const Context& ctx) {
  const bool sketched = options.method == TruncatedMethod::randomized || options.method == TruncatedMethod::nystrom;
  Stopping stopping = options.stopping;
  if (sketched) stopping.patience = 400;
  Monitor monitor(stopping, A.passes, ctx);
  // Small values are pursued relative to their own size, for four more digits than the tolerance promises.
  const auto goal = [&](double value, double) {
    return std::max(stopping.tolerance / 4 * std::max(std::abs(value), 1e-4 * monitor.norm()),
                    residual_floor * monitor.norm());
  };
  Eigenproblem<T> H(A, false, which == Which::smallest ? 1 : -1);
  H.by_magnitude = which == Which::magnitude;

  EigshSolution<T> solution;
  if (sketched) {
    monitor.begin(goal);
    static_cast<RitzPairs<T>&>(solution) = randomized_eigenpairs(H, options, monitor, ctx);
    for (double& value : solution.values) value = H.sign * value + 0.0;
    sort_with_columns<T>(solution.values, solution.vectors, ctx);
    solution.residuals =
        subtract_multiples<T>(A.times(Op::none, solution.vectors, ctx), solution.vectors, solution.values, ctx);
  } else {
    RitzBlock<T> block(Eigenproblem<T>(A, false, 1), extreme_vectors(H, options, {goal}, monitor, ctx), ctx);
    solution = {{std::move(block.values), std::move(block.vectors)}, std::move(block.lengths), 0};
  }
  monitor.observe(solution.values);
  solution.norm = monitor.norm();
  fix_phases<T>(solution.vectors, ctx);
  return solution;
}

template EigshSolution<double> eigsh(const LinearOperator<double>&, Which, const TruncatedOptions&, const Context&);
template EigshSolution<Complex> eigsh(const LinearOperator<Complex>&, Which, const TruncatedOptions&, const Context&);

}  // namespace eigenworks
