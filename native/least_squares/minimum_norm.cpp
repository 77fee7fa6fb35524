#include "least_squares/minimum_norm.hpp"

#include "core/permutation.hpp"
#include "factor/explicit_qr.hpp"
#include "factor/norm_estimate.hpp"
#include "factor/triangular.hpp"
#include "products/multiply.hpp"
#include "svd/by_reduction.hpp"

namespace eigenworks {
namespace {

template <class T>
void scale_rows(View<T> X, std::span<const double> factors, bool inverse) {
  for (Index j = 0; j < X.cols; ++j) {
    for (Index i = 0; i < X.rows; ++i) X(i, j) = inverse ? X(i, j) / factors[i] : X(i, j) * factors[i];
  }
}

/// With a wide margin, so that the SVD decides every doubtful case.
template <class T>
bool is_clearly_regular(View<const T> R, double rcond, const Context& ctx) {
  const double inverse_norm = estimate_norm<T>(R.cols, 0.2, [&](Op op, View<T> x) {
    solve_triangular(Side::left, op == Op::none ? upper(R) : upper(R).adjoint(), x, ctx.quiet());
  });
  return 16 * std::sqrt(static_cast<double>(R.cols)) * inverse_norm * rcond < 1;
}

}  // namespace

Buffer<double> column_weights(std::span<const double> lengths, std::span<const int> exponents) {
  Buffer<double> weights(std::ssize(lengths));
  double heaviest = -4000;
  for (Index j = 0; j < std::ssize(lengths); ++j)
    heaviest = std::max(heaviest, weights[j] = std::log2(lengths[j]) - exponents[j]);
  for (double& weight : weights) weight = std::exp2(std::max(weight - heaviest, -400.0));
  return weights;
}

template <Scalar T>
MinimumNormSolver<T>::MinimumNormSolver(View<T> M, std::span<const int> exponents, double rcond, const Context& ctx)
    : M_(M), lengths_(M.cols), rank_(M.rows) {
  const Index n = M.cols;
  for (Index j = 0; j < n; ++j) lengths_[j] = normalize(M.col(j));
  weights_ = column_weights(lengths_, exponents);
  std::ranges::replace(lengths_, 0.0, 1.0);
  if (M.rows == 0 || (M.rows == n && is_clearly_regular<T>(M, rcond, ctx))) return;

  const Matrix<T> tall(n, M.rows);
  copy(adjoint(M), tall, ctx);
  SvdSolution<T> svd = svd_by_reduction<T>(tall, {}, {}, ctx);
  values_ = std::move(svd.values);
  U_ = std::move(svd.V);
  V_ = std::move(svd.U);
  rank_ = numerical_rank(values_, rcond);
  if (rank_ == 0 || rank_ == n) return;
  if (M.rows == n) {
    prepare_null_space(ctx.quiet());
  } else {
    prepare_row_space(ctx.quiet());
  }
}

template <Scalar T>
void MinimumNormSolver<T>::prepare_null_space(const Context& ctx) {
  Matrix<T> basis = copy_of(V_.from(0, rank_));
  const double noise = null_space_noise(values_, rank_);
  for (Index i = 0; i < basis.rows; ++i) {
    bool idle = true;
    for (Index j = 0; j < basis.cols; ++j) idle = idle && largest_part(basis(i, j)) <= noise;
    if (idle) fill(basis.row_range({i, i + 1}), 0);
  }
  scale_rows<T>(basis, weights_, true);
  factor_weighted(std::move(basis), ctx);
}

template <Scalar T>
void MinimumNormSolver<T>::prepare_row_space(const Context& ctx) {
  Matrix<T> basis = copy_of(V_.col_range({0, rank_}));
  scale_rows<T>(basis, weights_, false);
  factor_weighted(std::move(basis), ctx);
}

/// Sorted rows and pivoted columns keep Householder's method accurate in every row, however they are weighted.
template <Scalar T>
void MinimumNormSolver<T>::factor_weighted(Matrix<T> basis, const Context& ctx) {
  const std::vector<Index> order = sort_rows_by_size<T>(basis, ctx);
  Q_ = std::move(basis);
  R_ = Matrix<T>(Q_.cols, Q_.cols);
  pivots_ = explicit_qr<T>(Q_, true, Q_, R_, ctx);
  permute_rows(Q_, inverse_of(order), ctx);
}

template <Scalar T>
void MinimumNormSolver<T>::solve(View<T> C, View<T> X, const Context& ctx) const {
  if (rank_ == 0) return fill(X, 0);
  if (is_invertible()) {
    eigenworks::copy(C, X, ctx);
    solve_triangular(Side::left, upper(M_), X, ctx);
    fill(C, 0);
    return scale_rows<T>(X, lengths_, true);
  }
  const View<T> U = U_.col_range({0, rank_});
  const Matrix<T> along(rank_, C.cols);
  multiply(adjoint(U), C, along, ctx);
  add_product(-1, U, along, C, ctx);
  if (rank_ == C.rows) fill(C, 0);
  scale_rows<T>(along, values_, true);

  if (M_.rows == M_.cols) {
    // One solution, less its part in the null space.
    multiply(V_.col_range({0, rank_}), along, X, ctx);
    scale_rows<T>(X, weights_, true);
    const Matrix<T> excess(Q_.cols, C.cols);
    multiply(adjoint(Q_), X, excess, ctx);
    add_product(-1, Q_, excess, X, ctx);
  } else {
    // The solution that lies in the row space.
    permute_rows(along, pivots_, ctx);
    solve_triangular(Side::left, upper(R_).adjoint(), along, ctx);
    multiply(Q_, along, X, ctx);
  }
  scale_rows<T>(X, weights_, false);
  scale_rows<T>(X, lengths_, true);
}

template <Scalar T>
void MinimumNormSolver<T>::solve_adjoint(View<T> G, const Context& ctx) const {
  scale_rows<T>(G, lengths_, true);
  solve_triangular(Side::left, upper(M_).adjoint(), G, ctx);
}

template class MinimumNormSolver<double>;
template class MinimumNormSolver<Complex>;

}  // namespace eigenworks
