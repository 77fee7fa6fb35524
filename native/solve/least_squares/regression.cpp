#include "solve/least_squares/regression.hpp"

#include <numeric>

#include "core/doubled.hpp"
#include "dense/exponents.hpp"
#include "dense/factor/tall_qr.hpp"
#include "dense/load.hpp"
#include "dense/multiply.hpp"
#include "dense/transforms/reflector.hpp"
#include "dense/triangular.hpp"
#include "kernels/level2.hpp"
#include "solve/least_squares/lstsq.hpp"

namespace eigenworks {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();
/// A column of R⁻¹ that is this long, for unit columns of R, has lost as many digits.
constexpr double harmless_growth = 1e3;
constexpr Index model_rows_per_task = 512;

/// [√w·X; √ridge·I] for these terms.
Matrix<double> design_matrix(const LinearModel& model, std::span<const Index> terms, const Context& ctx) {
  const Index m = model.X.rows;
  const Index n = std::ssize(terms);
  Matrix<double> A(model.ridge > 0 ? m + n : m, n);
  for_column_blocks<double>(A, ctx, [&](Range cols) {
    for (Index j = cols.begin; j < cols.end; ++j) {
      for (Index i = 0; i < m; ++i) A(i, j) = std::sqrt(model.weight(i)) * model.term(i, terms[j]);
      std::ranges::fill(A.col(j, m), 0);
      if (model.ridge > 0 && !(model.intercept && terms[j] == 0)) A(m + j, j) = std::sqrt(model.ridge);
    }
  });
  return A;
}

/// The terms that are not aliased, and for their columns A = Q·R.
struct IndependentTerms {
  std::vector<Index> terms;
  /// R⁻¹.
  Matrix<double> W;
  /// The columns of W that rounding has harmed.
  std::vector<Index> inexact;
};

/// Takes the columns of A in their order, as R's lm does, so that of two equal terms the later one goes.
IndependentTerms find_independent(View<double> A, const Context& ctx) {
  const double rounding = epsilon<double> * std::max(64.0, 8 * std::sqrt(static_cast<double>(A.rows)));
  const bool is_tall = A.rows >= A.cols;
  const Matrix<double> M = is_tall ? TallQr<double>(A, ctx).triangle() : copy_of(A);
  const Buffer<double> lengths(A.cols);
  for (Index j = 0; j < A.cols; ++j) lengths[j] = normalize(M.col(j));

  IndependentTerms found;
  const Matrix<double> W(M.rows, M.rows);
  fill<double>(W, 0);
  Index rank = 0;
  for (Index j = 0; j < M.cols && rank < M.rows; ++j) {
    ctx.checkpoint();
    const Range below{rank, is_tall ? j + 1 : M.rows};
    const std::span<double> rest = slice(M.col(j), below);
    // The column is the earlier ones times z, and the rest. Their rounding errors reach the rest times ‖z‖.
    const std::span<double> z = slice(W.col(rank), {0, rank + 1});
    std::ranges::fill(z, 0);
    add_columns<double>(W.block({0, rank}, {0, rank}), slice(M.col(j), {0, rank}), z.first(rank));
    z[rank] = -1;
    if (length(rest) <= rounding * length(z)) continue;
    const auto [tau, diagonal] = make_reflector(rest);
    if (tau != 0) reflect_left<double>(rest, tau, M.block(below, {j + 1, M.cols}));
    scale(z, -1 / diagonal);
    if (length(z) > harmless_growth) found.inexact.push_back(rank);
    found.terms.push_back(j);
    ++rank;
  }
  found.W = Matrix<double>(rank, rank);
  for (Index j = 0; j < rank; ++j) {
    for (Index i = 0; i < rank; ++i) found.W(i, j) = W(i, j) / lengths[found.terms[i]];
  }
  return found;
}

/// Makes W·Wᵀ = (AᵀA)⁻¹ hold to rounding, whatever A's condition. A·W is nearly orthonormal, so a second QR finds its
/// flaw accurately, provided that the cancellation in that product is done in doubled precision.
void refine_inverse(View<const double> A, IndependentTerms& found, const Context& ctx) {
  const View<double> W = found.W;
  const Matrix<double> B(A.rows, A.cols);
  multiply<double>(A, W, B, ctx);
  ctx.parallel_chunks(A.rows, model_rows_per_task, [&](Range rows) {
    for (const Index j : found.inexact) {
      ctx.checkpoint();
      std::vector<DoubledSum<double>> sums(rows.size());
      for (Index k = 0; k <= j; ++k) {
        for (Index i = 0; i < rows.size(); ++i) sums[i].add_product(A(rows.begin + i, k), W(k, j));
      }
      for (Index i = 0; i < rows.size(); ++i) B(rows.begin + i, j) = sums[i].value();
    }
  });
  const Matrix<double> R = TallQr<double>(B, ctx).triangle();
  solve_triangular<double>(Side::right, upper<double>(R), W, ctx);
}

/// The standard deviation of each coefficient if that of y is 1, and the parameters that the fit uses up.
struct Spreads {
  Buffer<double> of_terms;
  double parameters;
};

/// Under a ridge, β = W·Wᵀ·Dᵀy for the data's rows D, and the hat matrix is (D·W)·(D·W)ᵀ.
Spreads find_spreads(View<const double> A, Index data_rows, View<const double> W, const Context& ctx) {
  const Index n = W.cols;
  Spreads spreads{Buffer<double>(n), static_cast<double>(n)};
  const bool has_ridge = A.rows > data_rows;
  const Matrix<double> influences(has_ridge ? data_rows : n, n);
  if (has_ridge) {
    const Matrix<double> C(data_rows, n);
    multiply<double>(A.row_range({0, data_rows}), W, C, ctx);
    multiply<double>(C, transposed(W), influences, ctx);
    spreads.parameters = 0;
    for (Index j = 0; j < n; ++j) spreads.parameters += std::pow(length(C.col(j)), 2);
  } else {
    copy(transposed(W), View<double>(influences), ctx);
  }
  for (Index j = 0; j < n; ++j) spreads.of_terms[j] = length(influences.col(j));
  return spreads;
}

void find_residuals(const LinearModel& model, std::span<const Index> terms, const RegressionArrays& out,
                    const Context& ctx) {
  ctx.parallel_chunks(model.X.rows, model_rows_per_task, [&](Range rows) {
    std::vector<DoubledSum<double>> sums(rows.size());
    for (const Index j : terms) {
      for (Index i = 0; i < rows.size(); ++i) sums[i].add_product(model.term(rows.begin + i, j), -out.coefficients[j]);
    }
    for (Index i = 0; i < rows.size(); ++i) {
      sums[i].add_product(model.y[rows.begin + i], 1);
      out.residuals[rows.begin + i] = sums[i].value();
    }
  });
}

/// ‖√w·(x − centre)‖.
double weighted_norm(const LinearModel& model, std::span<const double> x, double centre = 0) {
  const Buffer<double> terms(std::ssize(x));
  for (Index i = 0; i < std::ssize(x); ++i) terms[i] = std::sqrt(model.weight(i)) * (x[i] - centre);
  return length(std::span<double>(terms));
}

/// As a running mean, which cannot overflow and is exact for a constant y.
double weighted_mean(const LinearModel& model) {
  double mean = 0;
  double total = 0;
  for (Index i = 0; i < model.X.rows; ++i) {
    total += model.weight(i);
    if (total > 0) mean += model.weight(i) / total * (model.y[i] - mean);
  }
  return mean;
}

void require_in_range(View<const double> A, const Context& ctx) {
  if (largest_part_or_infinity<double>(A, ctx) == infinity)
    throw Error("ERR_NON_FINITE", "The regression overflows. Scale the data or the weights.");
}

}  // namespace

RegressionSummary regress(const LinearModel& model, const RegressionArrays& out, const Context& ctx) {
  const Index m = model.X.rows;
  std::vector<Index> all(model.terms());
  std::iota(all.begin(), all.end(), 0);
  for (const Index j : all)
    out.sizes[j] = model.intercept && j == 0 ? 1 : largest_part(model.X.col(j - model.terms() + model.X.cols));
  IndependentTerms found = ctx.stage_for("aliased terms", 0, 0.2, [&](const Context& stage) {
    const Matrix<double> A = design_matrix(model, all, stage);
    require_in_range(A, stage);
    shift_columns_into_range<double>(A, stage);
    return find_independent(A, stage.quiet());
  });
  const Index rank = std::ssize(found.terms);

  const Matrix<double> A = design_matrix(model, found.terms, ctx);
  const Buffer<int> exponents = shift_columns_into_range<double>(A, ctx);
  const Spreads spreads = ctx.stage_for("standard errors", 0.2, 0.3, [&](const Context& stage) {
    if (!found.inexact.empty()) refine_inverse(A, found, stage.quiet());
    return find_spreads(A, m, found.W, stage.quiet());
  });

  const Matrix<double> b(A.rows, 1);
  for (Index i = 0; i < A.rows; ++i) b(i, 0) = i < m ? std::sqrt(model.weight(i)) * model.y[i] : 0;
  require_in_range(b, ctx);
  const Matrix<double> x(rank, 1);
  std::array<double, 1> unused_norm{};
  if (rank > 0) lstsq<double>(A, b, {0}, true, x, unused_norm, ctx.part(0.3, 1));
  std::ranges::fill(out.coefficients, no_value);
  for (Index j = 0; j < rank; ++j) out.coefficients[found.terms[j]] = shifted(x(j, 0), exponents[j]);
  find_residuals(model, found.terms, out, ctx.quiet());
  require_in_range(as_column(out.residuals), ctx);

  const auto samples = static_cast<double>(m - std::ranges::count(model.weights, 0.0));
  const RegressionSummary summary{rank, samples, samples - spreads.parameters, weighted_norm(model, out.residuals),
                                  weighted_norm(model, model.y, model.intercept ? weighted_mean(model) : 0)};
  const double sigma =
      summary.degrees_of_freedom > 0 ? summary.residual_norm / std::sqrt(summary.degrees_of_freedom) : no_value;
  std::ranges::fill(out.standard_errors, no_value);
  for (Index j = 0; j < rank; ++j)
    out.standard_errors[found.terms[j]] = sigma * shifted(spreads.of_terms[j], exponents[j]);
  return summary;
}

}  // namespace eigenworks
