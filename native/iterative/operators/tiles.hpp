#pragma once

// Products with a dense matrix whose entries are converted as they are read, so that it is never copied whole.

#include "dense/multiply.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {

/// Packed storage for a block, laid out as `like` is.
template <class Work, class Entry>
View<Work> block_in(std::span<Work> scratch, View<const Entry> like) {
  return {scratch.data(), like.rows, like.cols, std::max<Index>(1, like.rows)};
}

/// Y ← op(A)·X. read(rows, cols, scratch) gives a block of A as an operand, whose `op` is `stored`.
template <class Work, class Read>
void multiply_by_tiles(const Read& read, Op stored, Op op, ConstView<Work> X, View<Work> Y, const Context& ctx) {
  const double entries = static_cast<double>(X.rows) * static_cast<double>(Y.rows);
  // Tiles are long along the storage, and stay in the second-level cache.
  const bool along_output = (stored == Op::none) == (op == Op::none);
  const Index height = along_output ? 240 : 48;
  const Index depth = along_output ? 128 : 768;
  const Index strips = ceil_div(Y.rows, height);
  // With few strips of Y, the threads share the inner dimension instead.
  const Index groups = strips >= 4 * ctx.threads() ? 1 : ctx.threads_for(entries, 1e5);
  std::vector<Matrix<Work>> sums;
  sums.reserve(groups);
  for (Index g = 0; g < groups; ++g) sums.push_back(Matrix<Work>::in(g == 0 ? Y : View<Work>{}, Y.rows, Y.cols));
  const Context serial = ctx.serial();
  ctx.parallel_for(strips * groups, [&](Index task) {
    const Range outer = chunk(Y.rows, height, task % strips);
    const Range mine = share(X.rows, groups, task / strips);
    const View<Work> sum = sums[task / strips].row_range(outer);
    const Buffer<Work> scratch(outer.size() * std::min(depth, mine.size()));
    fill(sum, 0);
    for (Index k = 0; k * depth < mine.size(); ++k) {
      const Range inner = chunk(mine.size(), depth, k) + mine.begin;
      const Operand<Work> tile = op == Op::none ? read(outer, inner, scratch) : flipped(read(inner, outer, scratch));
      add_product(1, tile, X.row_range(inner), sum, serial);
    }
  });
  for (Index g = 1; g < groups; ++g) {
    for (Index j = 0; j < Y.cols; ++j) add_multiple(1, sums[g].col(j), Y.col(j));
  }
}

}  // namespace eigenworks
