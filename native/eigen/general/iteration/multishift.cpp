#include "eigen/general/iteration/multishift.hpp"

#include "eigen/general/iteration/multishift_iteration.hpp"

namespace eigenworks {

template <Scalar T>
bool multishift_qr(const SchurProblem<T>& problem, SchurStatistics& statistics, const Context& ctx,
                   const MultishiftTuning& tuning) {
  return MultishiftIteration<T, SchurProblem>::solve(problem, statistics, ctx, tuning);
}

template bool multishift_qr(const SchurProblem<double>&, SchurStatistics&, const Context&, const MultishiftTuning&);
template bool multishift_qr(const SchurProblem<Complex>&, SchurStatistics&, const Context&, const MultishiftTuning&);

}  // namespace eigenworks
