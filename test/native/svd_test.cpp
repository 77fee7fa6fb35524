#include "svd/dense/svd.hpp"

#include "contexts.hpp"
#include "sample.hpp"
#include "svd/dense/one_sided_jacobi.hpp"

using namespace eigenworks;
using namespace eigenworks::testing;

namespace {

template <class T>
SvdMethod check_svd(Index rows, Index cols, const SvdOptions& options) {
  const Sample<T> A(rows, cols);
  const ScaledSvd<T> found = svd<T>(copy_of(A), 1, options, {}, on_threads(3));
  check_orthonormal(found.U);
  check_orthonormal(found.V);
  const auto weighted = tabulate<T>(rows, cols, [&](Index i, Index j) { return found.U(i, j) * found.values[j]; });
  check_at_most(distance(times<T>(weighted, adjoint(found.V)), A), 2 * rounding(rows));
  return found.method;
}

}  // namespace

TEST(two_stage_svd_works_at_any_bandwidth_and_leaf_size) {
  SvdOptions options;
  options.method = SvdMethod::divide_and_conquer;
  options.reduction = SvdReduction::two_stage;
  for (const Index band : {1, 2, 5, 12}) {
    for (const Index n : {1, 3, 5, 6, 13, 24, 25, 160}) {
      describe_case("two stages", band, n);
      options.tuning.band = band;
      options.tuning.divide_and_conquer.leaf = band + 1;
      check_svd<double>(n + n % 3, n, options);
      check_svd<Complex>(n, n, options);
    }
  }
}

TEST(one_sided_svd_works_for_any_panel_and_strip) {
  SvdOptions options;
  options.reduction = SvdReduction::one_sided;
  for (const Index panel : {1, 2, 5, 32}) {
    for (const Index n : {1, 2, 3, 6, 7, 11, 33, 34, 70}) {
      describe_case("one-sided", panel, n);
      options.tuning.one_sided = {.panel = panel, .strip_rows = 4 * panel, .entries_per_thread = 20};
      check_svd<double>(n + 2 * n / 3, n, options);
      check_svd<Complex>(n, n, options);
    }
  }
}

TEST(only_auto_replaces_a_method_that_fails) {
  SvdOptions options;
  options.tuning.divide_and_conquer.leaves.rotations_per_square = 0;
  check(check_svd<double>(80, 80, options) == SvdMethod::qr);
  options.method = SvdMethod::divide_and_conquer;
  check_throws<NoConvergence>([&] { check_svd<double>(80, 80, options); });
}

TEST(one_sided_jacobi_reports_an_exhausted_budget) {
  check_throws<NoConvergence>(
      [] { one_sided_jacobi<double>(Sample<double>(30, 30), false, on_threads(1), {.max_sweeps = 2}); });
}
