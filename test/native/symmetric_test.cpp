#include "contexts.hpp"
#include "sample.hpp"
#include "symmetric/tridiagonal_qr.hpp"
#include "symmetric/tridiagonalize.hpp"

using namespace eigenworks;
using namespace eigenworks::testing;

namespace {

struct RandomTridiagonal : Tridiagonal {
  explicit RandomTridiagonal(Index n) : storage(n, 2) {
    d = storage.col(0);
    e = storage.col(1).first(n - 1);
  }
  Sample<double> storage;
};

template <class T>
Sample<T> dense(Tridiagonal t) {
  return tabulate<T>(t.size(), t.size(), [&](Index i, Index j) {
    return i == j ? t.d[i] : (std::abs(i - j) == 1 ? t.e[std::min(i, j)] : 0);
  });
}

/// Q is unitary and AQ = QT.
template <class T>
void check_similar(const Sample<T>& A, View<T> Q, Tridiagonal t) {
  check_orthonormal(Q);
  check_at_most(distance(times<T>(A, Q), times<T>(Q, dense<T>(t))), 2 * rounding(A.rows));
}

template <class T>
void check_one_stage() {
  for (const Index n : {1, 2, 5, 6, 7, 10, 11, 43, 90}) {
    for (const int threads : {1, 2, 7}) {
      describe_case("one stage", parts<T>, n, threads);
      const Sample<T> A = random_hermitian<T>(n);
      const Matrix<T> Q = copy_of(A);
      const RandomTridiagonal t(n);
      std::vector<T> tau(n - 1);
      tridiagonalize<T>(Q, t, tau, lanes(threads), {.panel = 5, .unblocked_order = 1, .entries_per_lane = 1});
      form_tridiagonal_q<T>(Q, tau, lanes(threads));
      check_similar(A, Q, t);
    }
  }
}

}  // namespace

TEST(one_stage_reduction_is_a_similarity) {
  check_one_stage<double>();
  check_one_stage<Complex>();
}

TEST(tridiagonal_qr_reports_an_exhausted_budget) {
  const RandomTridiagonal t(30);
  check_throws<NoConvergence>([&] { tridiagonal_qr(t, {}, lanes(1), {.max_sweeps_per_value = 1, .rotations = {}}); });
}
