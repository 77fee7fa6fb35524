#pragma once

#include "core/runtime/context.hpp"
#include "core/view.hpp"

namespace eigenworks {

/// The β that minimizes Σ wᵢ·(yᵢ − β₀ − xᵢᵀβ)² + ridge·‖β‖², with β₀ = 0 unless there is an intercept.
struct LinearModel {
  View<const double> X;
  std::span<const double> y;
  /// Empty for equal weights. None is negative, and one at least is positive.
  std::span<const double> weights;
  bool intercept;
  double ridge;

  Index terms() const { return X.cols + (intercept ? 1 : 0); }
  double term(Index i, Index j) const { return intercept ? (j == 0 ? 1 : X(i, j - 1)) : X(i, j); }
  double weight(Index i) const { return weights.empty() ? 1 : weights[i]; }
};

/// The first three have an entry for each term, the intercept first.
struct RegressionArrays {
  /// NaN for an aliased term: one that the terms before it explain to within rounding.
  std::span<double> coefficients, standard_errors;
  /// The largest magnitude in each term.
  std::span<double> sizes;
  /// y less the fit, without the weights.
  std::span<double> residuals;
};

struct RegressionSummary {
  Index rank;
  /// The rows that have weight, and what the fit leaves of them. A ridge takes less than one for each term.
  double samples, degrees_of_freedom;
  /// The weighted lengths of the residuals and of y, about its mean if there is an intercept.
  double residual_norm, total_norm;
};

RegressionSummary regress(const LinearModel& model, const RegressionArrays& out, const Context& ctx);

}  // namespace eigenworks
