#include "eigen/general/schur.hpp"

#include "contexts.hpp"
#include "core/entrywise.hpp"
#include "sample.hpp"

using namespace eigenworks;
using namespace eigenworks::testing;

namespace {

template <class T>
SchurOutcome check_schur(Index n, const SchurOptions& options, int threads) {
  const Sample<T> A(n, n);
  const Matrix<T> S = copy_of(A);
  const Matrix<T> Z(n, n);
  SchurOutcome outcome = schur<T>(S, Z, options, on_threads(threads));
  check_orthonormal(Z);
  check_at_most(distance(times<T>(A, Z), times<T>(Z, S)), 2 * rounding(n));
  for (Index j = 0; j + 2 < n; ++j) check(largest_part(S.col(j, j + 2)) == 0 && S(j + 1, j) * S(j + 2, j + 1) == 0.0);
  return outcome;
}

}  // namespace

TEST(many_small_windows_work_on_any_number_of_threads) {
  SchurOptions options;
  options.method = SchurMethod::multishift;
  for (const Index chain : {1, 2, 3}) {
    for (const Index n : {7, 30, 210}) {
      describe_case("windows", chain, n);
      options.multishift = {.early_deflation = chain != 2, .small_block = 4, .chain = chain, .group = chain + 2};
      check_schur<double>(n, options, 1);
      check_schur<double>(n, options, 4);
      check_schur<Complex>(n / 2, options, 3);
    }
  }
}

TEST(only_auto_lets_lapack_finish_a_schur_form) {
  SchurOptions options;
  options.multishift = {.small_block = 4, .max_iterations_per_value = 0};
  options.extended.max_steps_per_value = 0;
  check(check_schur<double>(40, options, 2).method == SchurMethod::lapack);
  for (const SchurMethod method : {SchurMethod::multishift, SchurMethod::extended}) {
    options.method = method;
    check_throws<NoConvergence>([&] { check_schur<Complex>(40, options, 2); });
  }
}

TEST(trains_of_extended_steps_work_for_any_length_and_pattern) {
  constexpr Position l = Position::left, r = Position::right;
  const std::vector<Position> patterns[] = {{}, {l}, {r}, {l, r}, {r, r, l, r, l, l, l}};
  SchurOptions options;
  options.method = SchurMethod::extended;
  for (const auto& pattern : patterns) {
    for (const Index train : {1, 2, 5, 16}) {
      for (const Index n : {4, 5, 9, 17, 70}) {
        describe_case("trains", train, n);
        options.extended.pattern = pattern;
        options.extended.adaptive = pattern.empty();
        options.extended.tuning = {.small_block = 3, .train = train};
        for (const bool early : {true, false}) {
          options.extended.early_deflation = early;
          check_schur<Complex>(n, options, early ? 3 : 1);
        }
      }
    }
  }
}

TEST(a_train_gives_what_its_steps_give_one_after_another) {
  constexpr Index n = 45;
  const Sample<Complex> A(n, n);
  const auto H =
      tabulate<Complex>(n, n, [&](Index i, Index j) { return i > j + 1 ? 0 : A(i, j) + (i == j ? 4.0 : 0.0); });
  std::vector<Position> pattern(n);
  for (Index i = 0; i < n; ++i) pattern[i] = i % 5 < 2 ? Position::right : Position::left;
  std::vector<ShiftedStep> steps(11);
  for (Index k = 0; k < std::ssize(steps); ++k) steps[k] = {A(k, 0), pattern[k]};

  const Matrix<Complex> R[2] = {copy_of(H), copy_of(H)};
  const Matrix<Complex> Z[2] = {identity_of<Complex>(n), identity_of<Complex>(n)};
  FactoredForm singly({R[0], Z[0]}, on_threads(1));
  for (Index i = 0; i + 2 < n; ++i) singly.set_position(i, pattern[i], {0, n});
  for (const ShiftedStep step : steps) singly.step({0, n}, step);
  FactoredForm together({R[1], Z[1]}, on_threads(2));
  together.leave_hessenberg_pattern({0, n}, pattern, 4);
  together.chase_train({0, n}, steps);
  together.flush();
  check_at_most(distance(R[0], R[1]), 10 * rounding(n));
  check_at_most(distance(Z[0], Z[1]), 10 * rounding(n));
}
