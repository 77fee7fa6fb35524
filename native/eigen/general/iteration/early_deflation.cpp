#include "eigen/general/iteration/early_deflation.hpp"

#include "dense/transforms/reflector.hpp"
#include "eigen/general/iteration/hessenberg.hpp"

namespace eigenworks {

template <Scalar T>
T fold_spike(const SchurProblem<T>& window, Index kept, const Context& ctx) {
  if (kept == 0) return 0;
  const Buffer<T> v = spike_of<T>(window.Z, {0, kept});
  const Reflector<T> h = make_reflector<T>(v);
  const View<T> top = window.H.block({0, kept}, {0, kept});
  reflect_left(v, conjugate(h.tau), window.H.row_range({0, kept}));
  reflect_right(v, h.tau, top);
  reflect_right(v, h.tau, window.Z.col_range({0, kept}));

  const Window<T, SchurProblem> local(window, {0, kept});
  reduce_to_hessenberg(local.H, local.Z, ctx);
  local.apply_around(ctx);
  return h.beta;
}

template double fold_spike(const SchurProblem<double>&, Index, const Context&);
template Complex fold_spike(const SchurProblem<Complex>&, Index, const Context&);

}  // namespace eigenworks
