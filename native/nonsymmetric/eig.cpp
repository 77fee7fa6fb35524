#include "nonsymmetric/eig.hpp"

#include "core/permutation.hpp"
#include "core/random.hpp"
#include "factor/phases.hpp"
#include "kernels/level2.hpp"
#include "nonsymmetric/back_substitution.hpp"
#include "nonsymmetric/balance.hpp"
#include "nonsymmetric/conjugate_pairs.hpp"
#include "nonsymmetric/resolvent.hpp"
#include "products/multiply.hpp"

namespace eigenworks {
namespace {

/// Gives each value that was moved onto the real axis a vector with a small residual for where it now is.
void follow_to_real_axis(View<const Complex> S, View<const Complex> Z, std::span<const char> is_real, View<Complex> V,
                         const Context& ctx) {
  ctx.parallel_for(S.rows, [&](Index j) {
    if (is_real[j] == 0 || std::abs(S(j, j).imag()) <= 4 * epsilon) return;
    const Buffer<Complex> x(S.rows);
    dot_columns(Z, V.col(j), x);
    if (smallest_singular_value(S, S(j, j).real(), ctx.serial(), x) == 0) return;
    normalize<Complex>(x);
    std::ranges::fill(V.col(j), Complex(0));
    add_columns(Z, x, V.col(j));
  });
}

/// Undoes the scaling, and gives each vector unit length and its phase. `values` shows which are real or conjugate.
void finish_vectors(View<Complex> V, std::span<const double> scales, bool left, bool real,
                    std::span<const Complex> values, const Context& ctx) {
  for_column_blocks(V, ctx, [&](Range cols) {
    for (Index j = cols.begin; j < cols.end; ++j) {
      if (real && values[j].imag() < 0) continue;
      const std::span<Complex> x = V.col(j);
      for (std::size_t i = 0; i < scales.size(); ++i) x[i] *= left ? 1 / scales[i] : scales[i];
      if (real && values[j].imag() == 0) {
        fix_phase(x);
        for (Complex& entry : x) entry = entry.real();
      }
      normalize(x);
      fix_phase(x);
      if (real && values[j].imag() > 0)
        std::ranges::transform(x, &V(0, j + 1), [](Complex entry) { return conjugate(entry); });
    }
  });
}

/// Everything for D⁻¹AD, with its vectors turned into those of A.
template <class T>
SchurOutcome solve_scaled(View<T> A, std::span<const double> scales, const EigOptions& options, const EigOutputs& out,
                          const Context& ctx) {
  const Index n = A.rows;
  for (Index j = 0; j < std::ssize(scales); ++j) {
    for (Index i = 0; i < n; ++i) A(i, j) *= scales[j] / scales[i];
  }
  const bool vectors = !out.right.empty() || !out.left.empty();
  const Matrix<T> Z = vectors ? Matrix<T>(n, n) : Matrix<T>();
  SchurOptions permuted = options.schur;
  permuted.permute = false;
  SchurOutcome outcome = schur<T>(A, Z, permuted, ctx.part(0, vectors ? 0.88 : 1));

  ConjugatePairs pairs;
  std::vector<char> is_real(n);
  if (options.real) {
    pairs = match_conjugates(outcome.values);
    outcome.values = pairs.values;
    for (Index k = 0; k < n; ++k) is_real[pairs.order[k]] = pairs.values[k].imag() == 0 ? 1 : 0;
  }
  if (!vectors) return outcome;

  ctx.stage("eigenvectors", 0.88, 1, [&](const Context& stage) {
    normalize_entries(A, stage);
    for (const bool left : {false, true}) {
      const View<Complex> V = left ? out.left : out.right;
      if (V.empty()) continue;
      if (left) {
        flip(A);
        reverse_columns(Z);
        std::ranges::reverse(is_real);
      }
      schur_eigenvectors<T>(A, Z, V, stage.part(left ? 0.5 : 0, left || out.left.empty() ? 1 : 0.5));
      if constexpr (is_complex<T>) follow_to_real_axis(A, Z, is_real, V, stage);
      if (left) reverse_columns(V);
      if (options.real) permute_columns(V, pairs.order, stage);
      finish_vectors(V, scales, left, options.real || !is_complex<T>, outcome.values, stage);
    }
  });
  return outcome;
}

/// Whether every residual is well within our bound. Columns are tried in random sums, at a sixteenth of the cost.
template <class T>
bool residuals_are_small(View<const T> A, std::span<const Complex> values, View<const Complex> V, bool left,
                         const Context& ctx) {
  if (V.empty()) return true;
  constexpr Index group = 16;
  const Index n = A.rows;
  // A row for each sum: of the vectors, and of what the product with A should make of them.
  const Matrix<Complex> sums(ceil_div(n, group), n);
  const Matrix<Complex> residuals(sums.rows, n);
  fill(sums, 0);
  fill(residuals, 0);
  Random random(4);
  for (Index j = 0; j < n; ++j) {
    const double draw = random.next();
    const double weight = std::copysign(1.0, draw) + draw / 2;
    for (Index i = 0; i < n; ++i) {
      const Complex entry = weight * (left ? conjugate(V(i, j)) : V(i, j));
      sums(j / group, i) += entry;
      residuals(j / group, i) += values[j] * entry;
    }
  }
  const Operand<T> factor(A, left ? Op::none : Op::transpose);
  if constexpr (is_complex<T>) {
    add_product(-1, sums, factor, residuals, ctx);
  } else {
    add_product(-1, as_real(sums), factor, as_real(residuals), ctx);
  }

  double norm = 0;
  std::vector<double> totals(sums.rows);
  for (Index j = 0; j < n; ++j) {
    double column = 0;
    for (const T entry : A.col(j)) column += std::sqrt(abs_squared(entry));
    norm = std::max(norm, column);
    for (Index g = 0; g < sums.rows; ++g) totals[g] += std::sqrt(abs_squared(residuals(g, j)));
  }
  return std::ranges::all_of(totals,
                             [&](double total) { return total <= 10 * static_cast<double>(n) * epsilon * norm; });
}

}  // namespace

template <Scalar T>
SchurOutcome eig(View<T> A, const EigOptions& options, const EigOutputs& out, const Context& ctx) {
  double factor = 1;
  Isolation isolation{{}, {0, A.rows}};
  std::vector<double> scales;
  ctx.stage("balancing", 0, 0.01, [&](const Context& stage) {
    factor = normalize_entries(A, stage);
    if (options.schur.permute) isolation = isolate_eigenvalues(A, stage);
    if (options.scale) scales = balancing_scales<T>(A, isolation.core, stage);
  });

  const bool checked = !scales.empty() && !(out.right.empty() && out.left.empty());
  const Context solving = ctx.part(0.01, 1);
  SchurOutcome outcome =
      solve_scaled<T>(checked ? copy_of(A) : Matrix<T>::in(A, A.rows, A.cols), scales, options, out, solving);
  if (checked && !(residuals_are_small<T>(A, outcome.values, out.right, false, ctx.quiet()) &&
                   residuals_are_small<T>(A, outcome.values, out.left, true, ctx.quiet()))) {
    outcome = solve_scaled(A, {}, options, out, solving);
  }

  for (Index j = 0; j < std::ssize(out.conditions); ++j)
    out.conditions[j] = std::max(1.0, 1 / std::abs(dot(out.left.col(j), out.right.col(j))));
  for (const View<Complex> V : {out.right, out.left}) {
    if (isolation.order.empty()) break;
    permute_rows(V, inverse_of(isolation.order), ctx);
    // Among tied entries, another may now be the first.
    finish_vectors(V, {}, false, options.real || !is_complex<T>, outcome.values, ctx);
  }
  scale(std::span(outcome.values), 1 / factor);
  return outcome;
}

template SchurOutcome eig(View<double>, const EigOptions&, const EigOutputs&, const Context&);
template SchurOutcome eig(View<Complex>, const EigOptions&, const EigOutputs&, const Context&);

}  // namespace eigenworks
