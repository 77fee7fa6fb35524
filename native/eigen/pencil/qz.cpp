#include "eigen/pencil/qz.hpp"

#include "blas/drivers.hpp"
#include "dense/multiply.hpp"
#include "dense/permutation.hpp"
#include "eigen/general/sorting.hpp"
#include "eigen/pencil/balance.hpp"
#include "eigen/pencil/exchange.hpp"
#include "eigen/pencil/qz_iteration.hpp"
#include "eigen/pencil/staircase.hpp"

namespace eigenworks {
namespace {

template <class T>
void finish_with_lapack(const PencilProblem<T>& problem, Index first, const Context& ctx) {
  const Window<T, PencilProblem> rest(problem, {first, problem.H.rows});
  if (rest.H.empty()) return;
  lapack::generalized_schur(rest.H, rest.B, rest.Q, rest.Z);
  for (Index i = 0; i < rest.H.rows; i += block_starting_at(rest.H, i)) {
    if (block_starting_at(rest.H, i) == 2) standardize_pair<T>(rest, i);
  }
  rest.apply_around(ctx);
}

/// The generalized Schur form of a pencil whose largest entries are near 1.
template <class T>
void solve_core(const PencilProblem<T>& core, const QzOptions& options, QzOutcome& outcome, const Context& ctx) {
  const Index infinite = ctx.stage_for("infinite eigenvalues", 0, 0.1,
                                       [&](const Context& stage) { return deflate_infinite_eigenvalues(core, stage); });
  if (options.method != SchurMethod::lapack) {
    ctx.stage("hessenberg", 0.1, 0.45,
              [&](const Context& stage) { reduce_to_hessenberg_triangular(core, stage, options.reduction); });
    const bool converged = ctx.stage_for("multishift", 0.45, 1, [&](const Context& stage) {
      return multishift_qz(core, outcome.statistics, stage, options.multishift);
    });
    if (converged) return;
    if (options.method != SchurMethod::automatic) throw NoConvergence("The multishift QZ iteration");
  }
  outcome.method = SchurMethod::lapack;
  ctx.stage("lapack", options.method == SchurMethod::lapack ? 0.1 : 1, 1,
            [&](const Context& stage) { finish_with_lapack(core, infinite, stage); });
}

/// Reads the values, then undoes the units on them and on the form.
template <class T>
void read_values(const PencilProblem<T>& form, const PencilUnits& units, QzOutcome& outcome) {
  make_betas_real(form);
  static_cast<PencilValues&>(outcome) = homogeneous_values(form);
  units.restore(outcome);
  units.restore(form);
}

}  // namespace

void PencilUnits::restore(QzOutcome& outcome) const {
  outcome.values = Buffer<Complex>(std::ssize(outcome.alpha));
  for (std::size_t j = 0; j < outcome.values.size(); ++j) {
    Complex& alpha = outcome.alpha[j];
    double& beta = outcome.beta[j];
    if (alpha == 0.0 && beta == 0) {
      throw Error(
          "ERR_SINGULAR",
          "The pencil is singular to working precision in the units of its rows and columns: an eigenvalue is 0/0. "
          "If those units differ widely, scale them, or let eig balance them.");
    }
    // The quotient is taken of numbers near 1, so it overflows only if the value does.
    const double own = unit_scale<double>(beta);
    outcome.values[j] =
        beta == 0 ? infinity : shifted(alpha / (beta * own), std::ilogb(own) + std::ilogb(b) - std::ilogb(a));
    alpha /= a;
    beta /= b;
  }
}

template <Scalar T>
QzOutcome qz(const PencilProblem<T>& problem, const QzOptions& options, const Context& ctx) {
  if (options.method == SchurMethod::extended) throw InvalidArgument("The extended QR iteration takes no pencil.");
  const Index n = problem.H.rows;
  QzOutcome outcome;
  if (options.method != SchurMethod::automatic) outcome.method = options.method;
  for (const View<T> basis : problem.bases()) set_identity(basis, ctx);
  PencilUnits units;
  units.normalize(problem, ctx);
  const PencilIsolation isolation =
      options.permute ? isolate_eigenvalues(problem.H, problem.B, ctx) : PencilIsolation{{}, {}, {0, n}};
  const Range core = isolation.core;

  if (core.size() == n) {
    solve_core(problem, options, outcome, ctx);
  } else {
    // The core is judged on its own scale, which the isolated entries may far exceed.
    const Window<T, PencilProblem> window(problem, core);
    const PencilProblem<T> inner{window.H, window.B, problem.whole ? window.Q : View<T>{},
                                 problem.whole ? window.Z : View<T>{}, problem.whole};
    PencilUnits inner_units;
    inner_units.normalize(inner, ctx);
    solve_core(inner, options, outcome, ctx);
    inner_units.restore(inner);
    if (problem.whole && !core.empty()) window.apply_around(ctx);
    if (!problem.Q.empty()) unpermute_rows(problem.Q, isolation.rows, ctx);
    if (!problem.Z.empty()) unpermute_rows(problem.Z, isolation.cols, ctx);
  }
  read_values(problem, units, outcome);
  return outcome;
}

template <Scalar T>
QzOutcome sort_pencil_form(const PencilProblem<T>& form, std::span<char> selected, const Context& ctx) {
  PencilUnits units;
  units.normalize(form, ctx);
  move_selected_to_top(form, selected, ctx);
  QzOutcome outcome;
  read_values(form, units, outcome);
  return outcome;
}

#define INSTANTIATE(T)                                                              \
  template QzOutcome qz(const PencilProblem<T>&, const QzOptions&, const Context&); \
  template QzOutcome sort_pencil_form(const PencilProblem<T>&, std::span<char>, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
