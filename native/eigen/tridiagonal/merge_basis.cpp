#include "eigen/tridiagonal/merge_basis.hpp"

#include "core/flush_denormals.hpp"
#include "dense/columns.hpp"
#include "dense/multiply.hpp"
#include "eigen/tridiagonal/far_field.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {

template <std::floating_point Entry>
MergeBasis<Entry>::MergeBasis(View<Entry> Z, Index top_rows, Index top_cols)
    : Z_(Z), support_(Z.cols, Support::bottom) {
  top_.rows = {0, top_rows};
  bottom_.rows = {top_rows, Z.rows};
  std::fill_n(support_.begin(), top_cols, Support::top);
}

template <std::floating_point Entry>
void MergeBasis<Entry>::rotate(Index x, Index y, Rotation g) {
  if (support_[x] != support_[y]) support_[x] = support_[y] = Support::both;
  const Range rows{(support_[x] == Support::bottom ? bottom_ : top_).rows.begin,
                   (support_[x] == Support::top ? top_ : bottom_).rows.end};
  g.apply(slice(Z_.col(x), rows), slice(Z_.col(y), rows));
}

template <std::floating_point Entry>
void MergeBasis<Entry>::set_aside(std::span<const Index> kept, std::span<const std::pair<Index, Index>> moves,
                                  const Context& ctx) {
  const auto collect = [&](Half& half, Support absent) {
    half.poles.reserve(kept.size());
    for (Index k = 0; k < std::ssize(kept); ++k) {
      if (support_[kept[k]] != absent) half.poles.push_back(k);
    }
    half.columns = Matrix<Entry>(half.rows.size(), std::ssize(half.poles));
    for_column_blocks(half.columns, ctx, [&](Range some) {
      for (Index j = some.begin; j < some.end; ++j)
        std::ranges::copy(slice(Z_.col(kept[half.poles[j]]), half.rows), half.columns.col(j).begin());
    });
  };
  collect(top_, Support::bottom);
  collect(bottom_, Support::top);
  for_column_blocks(Z_.col_range({0, std::ssize(moves)}), ctx, [&](Range some) {
    for (const auto& [from, to] : slice(moves, some)) std::ranges::copy(Z_.col(from), Z_.col(to).begin());
  });
}

template <std::floating_point Entry>
void MergeBasis<Entry>::Half::add_combination(Range some, View<const double> X, View<Entry> out,
                                              const Context& ctx) const {
  const auto place_of = [&](Index pole) { return std::ranges::lower_bound(poles, pole) - poles.begin(); };
  const Range own{place_of(some.begin), place_of(some.end)};
  if (own.empty()) return;
  const Matrix<Entry> weights(own.size(), X.cols);
  for (Index j = 0; j < X.cols; ++j) {
    for (Index k = 0; k < own.size(); ++k) weights(k, j) = X(poles[own.begin + k], j);
  }
  add_product(1, columns.col_range(own), weights, out.row_range(rows), ctx);
}

template <std::floating_point Entry>
void MergeBasis<Entry>::combine_run(const SecularEquation& equation, Range roots, VectorAt vector_at,
                                    const Context& ctx) const {
  constexpr Index nodes = FarField::nodes;
  const Index poles = equation.poles().count;
  const auto add_combination = [&](Range some, View<const double> X, View<Entry> out) {
    top_.add_combination(some, X, out, ctx);
    bottom_.add_combination(some, X, out, ctx);
  };
  const Matrix<double> X(poles, roots.size());
  const Buffer<double> lengths(X.cols);
  for (Index j = 0; j < X.cols; ++j) {
    vector_at(equation.root(roots.begin + j), X.col(j));
    lengths[j] = normalize(X.col(j));
  }
  const View<Entry> out = Z_.col_range(roots);
  const auto directly = [&] {
    fill(out, 0);
    add_combination({0, poles}, X, out);
  };
  // Interpolation pays only if both the roots and the far poles well outnumber the nodes.
  if (roots.size() < 2 * nodes) return directly();
  const FarField field(equation, roots);
  if (poles - field.near().size() < 6 * nodes) return directly();

  const Matrix<double> at_nodes(poles, nodes);
  Matrix<double> weights(nodes, X.cols);
  for (Index k = 0; k < nodes; ++k) vector_at(field.node(k), at_nodes.col(k));
  for (Index j = 0; j < X.cols; ++j) {
    field.interpolate(equation.root(roots.begin + j), weights.col(j));
    scale(weights.col(j), 1 / lengths[j]);
  }
  const Matrix<Entry> far(Z_.rows, nodes);
  fill(far, 0);
  add_combination({0, field.near().begin}, at_nodes, far);
  add_combination({field.near().end, poles}, at_nodes, far);
  multiply(far, embed<Entry>(std::move(weights), nodes, X.cols, {}, ctx), out, ctx);
  add_combination(field.near(), X, out);
}

template <std::floating_point Entry>
void MergeBasis<Entry>::combine(const SecularEquation& equation, Range roots, VectorAt vector_at,
                                const Context& ctx) const {
  // The small problem's vectors are made a run at a time, so they never fill a square of their own.
  // Long runs suit the products, but for values alone Z has two rows, and short runs stay in cache.
  constexpr Index short_run = 16, long_run = 168, roots_per_thread = 32;
  const Index longest = Z_.rows <= 2 ? short_run : long_run;
  const Index runs =
      round_up(ceil_div(roots.size(), longest), ctx.threads_for(static_cast<double>(roots.size()), roots_per_thread));
  const Context serial = ctx.serial();
  ctx.parallel_chunks(runs, 1, [&](Range run) {
    [[maybe_unused]] const FlushDenormals flush_denormals;
    combine_run(equation, share(roots.size(), runs, run.begin, vector_grain) + roots.begin, vector_at, serial);
  });
}

template class MergeBasis<double>;
template class MergeBasis<float>;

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
