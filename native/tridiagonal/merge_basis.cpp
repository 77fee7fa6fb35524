#include "tridiagonal/merge_basis.hpp"

#include "core/entrywise.hpp"
#include "core/flush_denormals.hpp"
#include "kernels/level2.hpp"
#include "products/multiply.hpp"

namespace eigenworks {

MergeBasis::MergeBasis(View<double> Z, Index top_rows, Index top_cols)
    : Z_(Z), top_rows_(top_rows), support_(Z.cols, Support::bottom) {
  std::fill_n(support_.begin(), top_cols, Support::top);
}

void MergeBasis::rotate(Index x, Index y, Rotation g) {
  if (support_[x] != support_[y]) support_[x] = support_[y] = Support::both;
  const Range rows{support_[x] == Support::bottom ? top_rows_ : 0, support_[x] == Support::top ? top_rows_ : Z_.rows};
  g.apply(slice(Z_.col(x), rows), slice(Z_.col(y), rows));
}

std::vector<Index> MergeBasis::set_aside(std::span<const Index> kept, std::span<const std::pair<Index, Index>> moves,
                                         const Context& ctx) {
  kept_ = std::ssize(kept);
  std::vector<Index> order;
  order.reserve(kept.size());
  const auto take = [&](Support support) {
    for (Index k = 0; k < kept_; ++k) {
      if (support_[kept[k]] == support) order.push_back(k);
    }
    return std::ssize(order);
  };
  const Index top_only = take(Support::top);
  const Index with_top = take(Support::both);
  take(Support::bottom);

  top_ = Matrix<double>(top_rows_, with_top);
  bottom_ = Matrix<double>(Z_.rows - top_rows_, kept_ - top_only);
  for_column_blocks(Z_.col_range({0, kept_}), ctx, [&](Range some) {
    for (Index k = some.begin; k < some.end; ++k) {
      const std::span<const double> column = Z_.col(kept[order[k]]);
      if (k < with_top) std::ranges::copy(column.first(top_rows_), top_.col(k).begin());
      if (k >= top_only) std::ranges::copy(column.subspan(top_rows_), bottom_.col(k - top_only).begin());
    }
  });
  for_column_blocks(Z_.col_range({0, std::ssize(moves)}), ctx, [&](Range some) {
    for (const auto& [from, to] : slice(moves, some)) std::ranges::copy(Z_.col(from), Z_.col(to).begin());
  });
  return order;
}

void MergeBasis::combine(Range cols, FunctionRef<void(Index, std::span<double>)> weights, const Context& ctx) const {
  // The small problem's vectors are made a slab at a time, so they never fill a square of their own.
  const Index widest = Z_.rows <= 2 ? 16 : 168;
  const Index slabs = round_up(ceil_div(cols.size(), widest), ctx.lanes_for(static_cast<double>(cols.size()), 32));
  const Context serial = ctx.serial();
  ctx.parallel_chunks(slabs, 1, [&](Range slab) {
    [[maybe_unused]] const FlushDenormals flush_denormals;
    const Range some = share(cols.size(), slabs, slab.begin, 8) + cols.begin;
    const Matrix<double> X(kept_, some.size());
    for (Index j = 0; j < X.cols; ++j) {
      weights(some.begin + j, X.col(j));
      normalize(X.col(j));
    }
    multiply(top_, X.row_range({0, top_.cols}), Z_.block({0, top_rows_}, some), serial);
    multiply(bottom_, X.row_range({kept_ - bottom_.cols, kept_}), Z_.block({top_rows_, Z_.rows}, some), serial);
  });
}

std::vector<std::pair<Index, Index>> moves_to_clear_front(std::span<const Index> kept, Index n) {
  std::vector<char> is_kept(n, 0);
  for (const Index j : kept) is_kept[j] = 1;
  std::vector<std::pair<Index, Index>> moves;
  Index vacant = std::ssize(kept);
  for (Index j = 0; j < std::ssize(kept); ++j) {
    if (is_kept[j] != 0) continue;
    while (is_kept[vacant] == 0) ++vacant;
    moves.emplace_back(j, vacant++);
  }
  return moves;
}

}  // namespace eigenworks
