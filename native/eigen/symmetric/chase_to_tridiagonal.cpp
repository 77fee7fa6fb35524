#include "eigen/symmetric/chase_to_tridiagonal.hpp"

#include "dense/transforms/band_storage.hpp"
#include "dense/transforms/bulge.hpp"

namespace eigenworks {

template <Scalar T>
ChaseReflectors<T> chase_to_tridiagonal(ConstView<T> lower, Tridiagonal out, bool keep_q, const Context& ctx) {
  const Index n = lower.cols;
  // Steps narrower than this are all overhead, so a thin band is treated as a wider one.
  constexpr Index narrowest = 12;
  const ChasePlan plan{n, std::max(narrowest, lower.rows - 1)};
  const BandStorage<T> B(n, 2 * plan.band, kernels::TwoOuters<T>::overshoot);
  for (Index j = 0; j < n; ++j) std::copy_n(&lower(0, j), std::min(lower.rows, n - j), &B(j, j));

  const bool needs_chase = is_complex<T> || lower.rows > 2;
  ChaseReflectors<T> Q = keep_q && needs_chase ? ChaseReflectors<T>(plan, ctx) : ChaseReflectors<T>();
  const auto step = [&](Index sweep, Index t, BulgeState<T> state) {
    const Range rows = plan.rows(sweep, t);
    const std::span<T> v = state.vector(t).first(rows.size());
    state.tau() = t == 0 ? start_bulge(slice(B.col(sweep), rows), v)
                         : pass_bulge<T>(B.block(rows, plan.rows(sweep, t - 1)), state.vector(t - 1), state.tau(), v,
                                         state.workspace());
    reflect_hermitian(v, state.tau(), B.block(rows, rows), state.workspace().first(rows.size()));
    if (keep_q) Q.record(sweep, t, v, state.tau());
  };
  if (needs_chase) chase_bulges<T>(plan, step, ctx);

  for (Index j = 0; j < n; ++j) out.d[j] = std::real(B(j, j));
  for (Index j = 0; j + 1 < n; ++j) out.e[j] = std::real(B(j + 1, j));
  return Q;
}

template ChaseReflectors<double> chase_to_tridiagonal<double>(ConstView<double>, Tridiagonal, bool, const Context&);
template ChaseReflectors<Complex> chase_to_tridiagonal<Complex>(ConstView<Complex>, Tridiagonal, bool, const Context&);
template ChaseReflectors<float> chase_to_tridiagonal<float>(ConstView<float>, Tridiagonal, bool, const Context&);

}  // namespace eigenworks
