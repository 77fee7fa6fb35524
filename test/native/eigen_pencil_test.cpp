#include "contexts.hpp"
#include "core/entrywise.hpp"
#include "eigen/pencil/qz.hpp"
#include "sample.hpp"

using namespace eigenworks;
using namespace eigenworks::testing;

namespace {

/// B has `nullity` columns that repeat its first.
template <class T>
QzOutcome check_qz(Index n, Index nullity, const QzOptions& options, int threads) {
  const Sample<T> A(n, n), B(n, n);
  for (Index j = 1; j <= nullity; ++j) std::ranges::copy(B.col(0), B.col(j).begin());
  const Matrix<T> S = copy_of(A), R = copy_of(B), Q(n, n), Z(n, n);
  QzOutcome outcome = qz<T>({S, R, Q, Z}, options, on_threads(threads));
  check_orthonormal(Q);
  check_orthonormal(Z);
  check_at_most(distance(times<T>(A, Z), times<T>(Q, S)), 2 * rounding(n));
  check_at_most(distance(times<T>(B, Z), times<T>(Q, R)), 2 * rounding(n));
  for (Index j = 0; j + 2 < n; ++j) check(largest_part(S.col(j, j + 2)) == 0 && S(j + 1, j) * S(j + 2, j + 1) == 0.0);
  for (Index j = 0; j < n; ++j) check(largest_part(R.col(j, j + 1)) == 0);
  check(std::ranges::count(outcome.beta, 0.0) == nullity);
  return outcome;
}

}  // namespace

TEST(small_panels_and_windows_of_a_pencil_work_on_any_number_of_threads) {
  QzOptions options;
  options.method = SchurMethod::multishift;
  for (const Index size : {1, 2, 5}) {
    for (const Index n : {8, 31, 120}) {
      describe_case("pencil", size, n);
      options.reduction = {.panel = size, .unblocked_order = 3, .handover = 3 * size, .entries_per_thread = 50};
      options.multishift = {.early_deflation = size != 2, .small_block = 4, .chain = size, .group = size + 2};
      check_qz<double>(n, 0, options, 1);
      check_qz<double>(n, 2, options, 4);
      check_qz<Complex>(n / 2, 1, options, 3);
    }
  }
}

TEST(only_auto_lets_lapack_finish_a_pencil) {
  QzOptions options;
  options.multishift = {.small_block = 4, .max_iterations_per_value = 0};
  check(check_qz<double>(40, 1, options, 2).method == SchurMethod::lapack);
  options.method = SchurMethod::multishift;
  check_throws<NoConvergence>([&] { check_qz<Complex>(40, 0, options, 2); });
}
