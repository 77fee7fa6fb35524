#include "eigen/general/eig.hpp"

#include "dense/columns.hpp"
#include "dense/mirror.hpp"
#include "dense/permutation.hpp"
#include "eigen/general/back_substitution.hpp"
#include "eigen/general/balance.hpp"
#include "eigen/general/conjugate_pairs.hpp"
#include "eigen/general/resolvent.hpp"
#include "eigen/general/vectors.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

/// `match_conjugates` moves eigenvalue j to targets[j]. Where that would spoil its residual, this replaces its vector
/// by the one with the least residual at the new value.
void follow_values(View<const Complex> S, View<const Complex> Z, std::span<const Complex> targets, View<Complex> V,
                   const Context& ctx) {
  double squares = 0;
  for (Index j = 0; j < std::ssize(targets); ++j) squares += norm_squared(S.col(j));
  ctx.parallel_for(std::ssize(targets), [&](Index j) {
    // The limit is tighter for a real value, whose vector is about to lose its imaginary part as well.
    const double harmless = 4 * epsilon<double> * (targets[j].imag() == 0 ? 1 : std::sqrt(squares));
    if (std::abs(S(j, j) - targets[j]) <= harmless) return;
    const Buffer<Complex> x(S.rows);
    dot_columns(Z, V.col(j), x);
    if (smallest_singular_value(S, targets[j], ctx.serial(), x) == 0) return;
    normalize<Complex>(x);
    std::ranges::fill(V.col(j), Complex(0));
    add_columns(Z, x, V.col(j));
  });
}

/// Solves the eigenproblem of D⁻¹AD for D = diag(scales), and turns its vectors into those of A.
template <class T>
SchurOutcome solve_scaled(View<T> A, std::span<const double> scales, const EigOptions& options, const EigOutputs& out,
                          const Context& ctx) {
  const Index n = A.rows;
  for (Index j = 0; j < std::ssize(scales); ++j) {
    for (Index i = 0; i < n; ++i) A(i, j) *= scales[j] / scales[i];
  }
  const bool vectors = !out.right.empty() || !out.left.empty();
  const Matrix<T> Z = vectors ? Matrix<T>(n, n, ctx.scratch()) : Matrix<T>();
  SchurOutcome outcome = schur<T>(A, Z, options.schur, /*permute=*/false, ctx.part(0, vectors ? 0.88 : 1));

  ConjugatePairs pairs;
  std::vector<Complex> targets;
  if (options.real) {
    pairs = match_conjugates(outcome.values);
    std::ranges::copy(pairs.values, outcome.values.begin());
    for (const Index k : inverse_of(pairs.order)) targets.push_back(pairs.values[k]);
  }
  if (!vectors) return outcome;

  ctx.stage("eigenvectors", 0.88, 1, [&](const Context& stage) {
    scale(std::span(targets), normalize_entries(A, stage));
    for (const bool left : {false, true}) {
      const View<Complex> V = left ? out.left : out.right;
      if (V.empty()) continue;
      if (left) {
        flip(A);
        reverse_columns(Z);
        std::ranges::reverse(targets);
        for (Complex& target : targets) target = conjugate(target);
      }
      schur_eigenvectors<T>(A, Z, V, stage.part(left ? 0.5 : 0, left || out.left.empty() ? 1 : 0.5));
      if constexpr (is_complex<T>) follow_values(A, Z, targets, V, stage);
      if (left) reverse_columns(V);
      if (options.real) permute_columns(V, pairs.order, stage);
      const Buffer<double> factors(scales, ctx.scratch());
      for (double& factor : factors) factor = left ? 1 / factor : factor;
      finish_vectors(V, factors, options.real || !is_complex<T>, outcome.values, stage);
    }
  });
  return outcome;
}

}  // namespace

template <Scalar T>
SchurOutcome eig(View<T> A, const EigOptions& options, const EigOutputs& out, const Context& ctx) {
  double factor = 1;
  Isolation isolation{{}, {0, A.rows}};
  Buffer<double> scales;
  ctx.stage("balancing", 0, 0.01, [&](const Context& stage) {
    factor = normalize_entries(A, stage);
    if (options.schur.permute) isolation = isolate_eigenvalues(A, stage);
    if (options.scale) scales = balancing_scales<T>(A, isolation.core, stage);
  });

  const bool checked = !scales.empty() && !(out.right.empty() && out.left.empty());
  const Context solving = ctx.part(0.01, 1);
  SchurOutcome outcome = solve_scaled<T>(checked ? copy_of(A, ctx.scratch()) : Matrix<T>::in(A, A.rows, A.cols), scales,
                                         options, out, solving);
  if (checked && !(residuals_are_small<T>(A, outcome.values, out.right, false, ctx.quiet()) &&
                   residuals_are_small<T>(A, outcome.values, out.left, true, ctx.quiet()))) {
    outcome = solve_scaled(A, {}, options, out, solving);
  }

  for (Index j = 0; j < std::ssize(out.conditions); ++j)
    out.conditions[j] = std::max(1.0, 1 / std::abs(dot(out.left.col(j), out.right.col(j))));
  for (const View<Complex> V : {out.right, out.left}) {
    if (isolation.order.empty()) break;
    unpermute_rows(V, isolation.order, ctx);
    // Among tied entries, another may now be the first.
    finish_vectors(V, {}, options.real || !is_complex<T>, outcome.values, ctx);
  }
  scale(outcome.values, 1 / factor);
  return outcome;
}

template SchurOutcome eig(View<double>, const EigOptions&, const EigOutputs&, const Context&);
template SchurOutcome eig(View<Complex>, const EigOptions&, const EigOutputs&, const Context&);

}  // namespace eigenworks
