#include "low_rank/streams/arrowhead.hpp"

#include "core/entrywise.hpp"
#include "dense/load.hpp"
#include "dense/permutation.hpp"
#include "svd/bidiagonal/broken_arrow.hpp"

namespace eigenworks {
namespace {

bool is_arrowhead(View<const double> M) {
  for (Index j = 0; j + 1 < M.cols; ++j) {
    if (M(j, j) < 0 || largest_part(M.col(j).first(j)) != 0 || largest_part(M.col(j, j + 1)) != 0) return false;
  }
  return true;
}

}  // namespace

std::optional<Triplets<double>> arrowhead_svd(View<const double> M, bool right_vectors, const Context& ctx) {
  if (!is_arrowhead(M)) return {};
  const Index n = M.rows;
  const double factor = unit_scale<double>(largest_computed_part<double>(M, ctx));
  Buffer<double> d(n);
  const Buffer<double> z(n);
  for (Index j = 0; j < n; ++j) {
    d[j] = factor * M(j, j);
    z[j] = factor * M(j, n - 1);
    if (std::abs(d[j]) < BrokenArrow<double>::tolerance) return {};
  }
  d[n - 1] = 0;

  // The broken arrow is Mᵀ, so its sides are exchanged. An identity has two halves, whose zeros the products skip.
  Matrix<double> U = identity_of<double>(n);
  Matrix<double> V = identity_of<double>(right_vectors ? n : 0);
  MergeBasis<double> left(right_vectors ? V : U.row_range({0, 0}), V.rows / 2, n / 2);
  MergeBasis<double> right(U, n / 2, n / 2);
  BrokenArrow<double>{d, z, n - 1, left, right}.solve(ctx);
  scale(d, 1 / factor);
  if (right_vectors) permute_columns<double>(V, sorting_order(d, std::greater<>()), ctx);
  sort_with_columns<double>(d, U, ctx, std::greater<>());
  return Triplets<double>{std::move(d), std::move(U), std::move(V)};
}

}  // namespace eigenworks
