#include "svd/one_sided_jacobi.hpp"

#include "core/permutation.hpp"
#include "factor/block_pair.hpp"
#include "factor/explicit_qr.hpp"
#include "factor/jacobi_rotations.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

const double shortest = std::ldexp(1.0, -jacobi_exponent);

/// Makes the columns of two blocks more nearly orthogonal, and says whether they needed it.
template <class T>
bool rotate_pair(BlockPair pair, View<T> X, View<T> V, const Context& serial) {
  const Matrix<T> columns = pair.gather_columns(X);
  const Matrix<T> gram(pair.size(), pair.size());
  fill(gram, 0);
  add_lower_product(1, adjoint(columns), columns, gram, serial);
  for (Index j = 0; j < gram.cols; ++j) {
    if (std::real(gram(j, j)) >= shortest * shortest) continue;
    fill(gram.row_range({j, j + 1}), 0);
    fill(gram.col_range({j, j + 1}), 0);
  }
  if (is_nearly_diagonal<T>(gram, {8 * epsilon, 0})) return false;

  const Matrix<T> Q = sorted_jacobi_sweep<T>(gram, {epsilon, 0}, serial);
  multiply(columns, Q.col_range(pair.head()), X.col_range(pair.first), serial);
  multiply(columns, Q.col_range(pair.tail()), X.col_range(pair.second), serial);
  if (!V.empty()) pair.transform_columns(V, Q, serial);
  return true;
}

}  // namespace

template <Scalar T>
Triplets<T> one_sided_jacobi(View<T> X, bool vectors, const Context& ctx, const OneSidedJacobiTuning& tuning) {
  const Index n = X.cols;
  Triplets<T> result{Buffer<double>(n), {}, vectors ? Matrix<T>(n, n) : Matrix<T>()};
  set_identity(result.V, ctx);
  const Index blocks = std::max<Index>(2, ceil_div(n, tuning.block));
  const Context serial = ctx.serial();

  // A pair needs another look only if one of its blocks has changed since its last.
  std::vector<Index> changed_at(blocks, 0);
  Index last_change = 0;
  const Index rounds = round_count(blocks);
  for (Index time = 0; time < last_change + rounds + 1; ++time) {
    if (time == tuning.max_sweeps * rounds) throw NoConvergence("The one-sided Jacobi iteration");
    ctx.checkpoint(1 - std::pow(0.75, ratio(time, rounds)));
    const auto pairs = round_robin(blocks, time % rounds);
    ctx.parallel_for(std::ssize(pairs), [&](Index k) {
      const Index p = pairs[k].first;
      const Index q = pairs[k].second;
      if (std::max(changed_at[p], changed_at[q]) + rounds < time) return;
      if (rotate_pair<T>({chunk(n, ceil_div(n, blocks), p), chunk(n, ceil_div(n, blocks), q)}, X, result.V, serial))
        changed_at[p] = changed_at[q] = time;
    });
    last_change = std::ranges::max(changed_at);
  }

  for (Index j = 0; j < n; ++j) result.values[j] = normalize(X.col(j));
  if (vectors) {
    result.U = take_columns(copy_of(X), sorting_order(result.values, std::greater<>()), ctx);
    if (std::ranges::min(result.values) < 2 * shortest) orthonormalize(result.U, ctx.quiet());
  }
  sort_with_columns(result.values, result.V, ctx, std::greater<>());
  return result;
}

template Triplets<double> one_sided_jacobi(View<double>, bool, const Context&, const OneSidedJacobiTuning&);
template Triplets<Complex> one_sided_jacobi(View<Complex>, bool, const Context&, const OneSidedJacobiTuning&);

}  // namespace eigenworks
