#pragma once

#include <vector>

#include "core/context.hpp"
#include "core/memory.hpp"

namespace eigenworks {

/// In proportion to each column's length in the caller's units, in which column j is 2^−exponents[j] times as long.
Buffer<double> column_weights(std::span<const double> lengths, std::span<const int> exponents);

/// How many of these descending singular values count. Even with rcond = 0, one that cannot be inverted does not.
inline Index numerical_rank(std::span<const double> values, double rcond) {
  return std::ranges::count_if(values, [&](double value) { return value > std::max(rcond, 0x1p-200) * values[0]; });
}

/// The rounding in a basis of the null space. A variable that takes part in no dependency shows only that, which its
/// units could magnify without limit.
inline double null_space_noise(std::span<const double> values, Index rank) {
  return 8 * std::sqrt(static_cast<double>(values.size())) * epsilon * std::min(values[0] / values[rank - 1], 1e3);
}

/// The minimum-norm least-squares solutions for a matrix M that is upper triangular, or has fewer rows than columns.
///
/// Rank is judged with every column scaled to unit length, so a change of units never drops a variable, while the norm
/// that is least is that of x in the caller's units. There, column j of the matrix is 2^−exponents[j] times that of M.
template <Scalar T>
class MinimumNormSolver {
 public:
  /// M is overwritten, and must outlive this.
  MinimumNormSolver(View<T> M, std::span<const int> exponents, double rcond, const Context& ctx);

  Index rank() const { return rank_; }
  /// Whether M is square and of full rank, as `solve_adjoint` needs.
  bool is_invertible() const { return rank_ == M_.cols; }

  /// X ← M⁺·C, in M's units. C becomes the residual.
  void solve(View<T> C, View<T> X, const Context& ctx) const;
  /// G ← M⁻ᴴ·G.
  void solve_adjoint(View<T> G, const Context& ctx) const;

 private:
  void prepare_null_space(const Context& ctx);
  void prepare_row_space(const Context& ctx);
  void factor_weighted(Matrix<T> basis, const Context& ctx);

  View<T> M_;  ///< With unit columns.
  Buffer<double> lengths_;
  Buffer<double> weights_;
  Index rank_;
  Buffer<double> values_;
  Matrix<T> U_, V_;
  /// The factors Q·R, with pivoting, of a basis of the null space (or of a wide M's row space) in the caller's units.
  Matrix<T> Q_, R_;
  std::vector<Index> pivots_;
};

}  // namespace eigenworks
