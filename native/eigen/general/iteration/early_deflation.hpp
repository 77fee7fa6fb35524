#pragma once

#include "eigen/general/iteration/reorder.hpp"
#include "kernels/level2.hpp"

/// The parts of aggressive early deflation (Braman, Byers and Mathias, 2002) that all the iterations share. A window is
/// brought to Schur form VᴴWV. It is tied to the rows above by a multiple of v = Vᴴe₁, the spike.
/// For a pencil, V is the left basis.
namespace eigenworks {

/// Whether an entry of v is negligible, given its magnitude and that of its eigenvalue.
using SpikeTest = FunctionRef<bool(double entry, double eigenvalue)>;

/// Those entries of v.
template <Scalar T>
Buffer<T> spike_of(View<const T> V, Range cols) {
  Buffer<T> v(cols.size());
  for (Index j = 0; j < cols.size(); ++j) v[j] = conjugate(V(0, cols.begin + j));
  return v;
}

/// Tests each eigenvalue of the form at its bottom, and returns how many failed and are now at its top.
template <Scalar T, template <class> class Problem>
Index test_for_deflation(const Problem<T>& form, std::span<const T> spike, SpikeTest converged) {
  const View<T> local = form.H;
  const View<T> U = form.bases().front();
  Index end = local.rows;
  for (Index failed = 0; failed < end;) {
    const Index size = block_ending_at(local, end);
    const Index first = end - size;
    double entry = 0;
    for (Index j = first; j < end; ++j) entry = std::max(entry, std::abs(dot(U.col(j), spike)));
    double eigenvalue = std::abs(local(first, first));
    if (size == 2)
      eigenvalue += std::sqrt(std::abs(local(first, first + 1))) * std::sqrt(std::abs(local(first + 1, first)));

    if (converged(entry, eigenvalue)) {
      end = first;
    } else {
      failed = move_block_up(form, first, size, failed) ? failed + size : end;
    }
  }
  return end;
}

/// Reorders the Schur form `window.H` so that eigenvalues that pass the test come last, and returns how many others
/// there are. Those that fail are collected in a small window at the bottom and moved up as a group (Granat, Kågström
/// and Kressner, 2010, §2.3).
template <Scalar T, template <class> class Problem = SchurProblem>
Index separate_converged(const Problem<T>& window, SpikeTest converged, Index group, const Context& ctx) {
  const View<T> S = window.H;
  Range unchecked{0, S.rows};
  while (!unchecked.empty()) {
    Range bottom{std::max(unchecked.begin, unchecked.end - group), unchecked.end};
    if (bottom.begin > 0 && S(bottom.begin, bottom.begin - 1) != T(0)) --bottom.begin;
    const Window<T, Problem> local(window, bottom);
    const Index failed = test_for_deflation<T, Problem>(local, spike_of<T>(window.bases().front(), bottom), converged);
    local.apply_around(ctx);

    unchecked.end = bottom.begin + failed;
    // The iteration leaves the best-converged values at the bottom. Above a group with none, few repay the exchanges.
    if (failed == bottom.size()) break;
    std::vector<char> selected(S.rows);
    std::fill_n(selected.begin() + bottom.begin, failed, 1);
    if (!gather_at_top(window, unchecked, selected, 2 * group, ctx)) break;
    unchecked.begin += failed;
  }
  return unchecked.end;
}

/// Reflects the first `kept` entries of v onto the first, which it returns, and restores those rows to Hessenberg form.
template <Scalar T>
T fold_spike(const SchurProblem<T>& window, Index kept, const Context& ctx);

}  // namespace eigenworks
