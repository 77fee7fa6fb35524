#include "eigen/pencil/eig_pencil.hpp"

#include "dense/mirror.hpp"
#include "eigen/general/back_substitution.hpp"
#include "eigen/general/vectors.hpp"
#include "eigen/pencil/balance.hpp"

namespace eigenworks {
namespace {

/// The vectors of a generalized Schur form, which is destroyed. A left vector is a right one of the flipped form.
template <class T>
void pencil_eigenvectors(const PencilProblem<T>& form, View<Complex> right, View<Complex> left, const Context& ctx) {
  PencilUnits().normalize(form, ctx);
  const PencilValues values = homogeneous_values(form);
  const SecondMatrix<T> second{form.B, values.alpha, values.beta};
  const double middle = right.empty() ? 0 : (left.empty() ? 1 : 0.5);
  if (!right.empty()) schur_eigenvectors<T>(form.H, form.Z, right, ctx.part(0, middle), second);
  if (left.empty()) return;
  flip(form.H);
  flip(form.B);
  reverse_columns(form.Q);
  std::ranges::reverse(values.alpha);
  std::ranges::reverse(values.beta);
  conjugate_in_place(as_column<Complex>(values.alpha));
  schur_eigenvectors<T>(form.H, form.Q, left, ctx.part(middle, 1), second);
  reverse_columns(left);
}

/// Solves the balanced pencil, and turns its vectors into those of A and B.
template <class T>
QzOutcome solve_balanced(View<T> A, View<T> B, const PencilScales& scales, const QzOptions& options,
                         View<Complex> right, View<Complex> left, const Context& ctx) {
  scales.apply(A);
  scales.apply(B);
  const Matrix<T> Q(left.rows, left.cols, ctx.scratch()), Z(right.rows, right.cols, ctx.scratch());
  const PencilProblem<T> problem{A, B, Q, Z, !right.empty() || !left.empty()};
  QzOutcome outcome = qz(problem, options, ctx.part(0, problem.whole ? 0.9 : 1));
  if (!problem.whole) return outcome;
  ctx.stage("eigenvectors", 0.9, 1, [&](const Context& stage) {
    pencil_eigenvectors(problem, right, left, stage);
    finish_vectors(right, scales.cols, !is_complex<T>, outcome.alpha, stage);
    finish_vectors(left, scales.rows, !is_complex<T>, outcome.alpha, stage);
  });
  return outcome;
}

}  // namespace

template <Scalar T>
QzOutcome eig_pencil(View<T> A, View<T> B, const QzOptions& options, bool scale, View<Complex> right,
                     View<Complex> left, const Context& ctx) {
  PencilUnits units;
  PencilScales scales;
  ctx.stage("balancing", 0, 0.01, [&](const Context& stage) {
    units.normalize<T>({A, B, {}, {}}, stage);
    if (scale) scales = balancing_scales<T>(A, B, stage);
  });
  const Context solving = ctx.part(0.01, 1);
  const bool checked = !scales.rows.empty() && !(right.empty() && left.empty());
  const auto working = [&](View<T> M) {
    return checked ? copy_of(M, ctx.scratch()) : Matrix<T>::in(M, M.rows, M.cols);
  };
  QzOutcome outcome = solve_balanced<T>(working(A), working(B), scales, options, right, left, solving);

  const SecondMatrix<T> second{B, outcome.alpha, outcome.beta};
  if (checked && !(residuals_are_small<T>(A, outcome.alpha, right, false, ctx.quiet(), second) &&
                   residuals_are_small<T>(A, outcome.alpha, left, true, ctx.quiet(), second))) {
    outcome = solve_balanced(A, B, {}, options, right, left, solving);
  }
  units.restore(outcome);
  return outcome;
}

#define INSTANTIATE(T) \
  template QzOutcome eig_pencil(View<T>, View<T>, const QzOptions&, bool, View<Complex>, View<Complex>, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
