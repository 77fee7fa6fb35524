#include "svd/bidiagonal/divide_and_conquer.hpp"

#include "dense/permutation.hpp"
#include "eigen/tridiagonal/merge_basis.hpp"
#include "eigen/tridiagonal/recursion.hpp"
#include "eigen/tridiagonal/secular.hpp"
#include "kernels/dispatch.hpp"

// A node is a range of rows. All but the last have one more column than rows, and so a null vector, which is kept in
// the column of V just past the node. A merge restores the row that was left out between two nodes.
namespace eigenworks {
namespace {

std::pair<Range, Range> halves(Range node) {
  const Index middle = node.begin + node.size() / 2;
  return {{node.begin, middle}, {middle + 1, node.end}};
}

/// M = diag(d) with row `middle` replaced by z, where d[middle] = 0, between the bases of its two sides.
template <class Entry>
struct BrokenArrow {
  std::span<double> d;
  std::span<double> z;
  Index middle;
  MergeBasis<Entry>& left;
  MergeBasis<Entry>& right;

  /// The indices, by ascending d, that still need the secular equation; `middle` leads them.
  std::vector<Index> deflate() const {
    constexpr double tolerance = 4 * epsilon<Entry>;
    if (std::abs(z[middle]) < tolerance) z[middle] = tolerance;
    std::vector<Index> kept{middle};
    for (const Index j : sorting_order(d)) {
      if (j == middle || std::abs(z[j]) <= tolerance) continue;
      d[j] = std::max(d[j], tolerance / 2);
      if (const Index i = kept.back(); i != middle && d[j] - d[i] <= tolerance) {
        const Givens g = givens(z[j], z[i]);
        left.rotate(j, i, g);
        right.rotate(j, i, g);
        z[j] = g.r;
        kept.pop_back();
      }
      kept.push_back(j);
    }
    return kept;
  }

  /// For an M whose largest entry is near 1.
  void solve(const Context& ctx) const {
    const std::vector<Index> kept = deflate();
    const Index k = std::ssize(kept);
    const Buffer<double> poles = gather<double>(d, kept);
    const Buffer<double> weights = gather<double>(z, kept);
    const auto moves = moves_to_clear_front(kept, std::ssize(d));
    for (const auto& [from, to] : moves) d[to] = d[from];
    const SecularEquation equation({poles.data(), k, true}, weights, ctx);
    for (Index i = 0; i < k; ++i) d[i] = equation.value(i);
    const Buffer<double> consistent = equation.consistent_z(weights, ctx);

    // v has the entries z/(d² − σ²), and u has d times those, with −1 in the restored row.
    const auto carry = [&](MergeBasis<Entry> basis, bool is_left, const Context& part) {
      basis.set_aside(kept, moves, part);
      const Buffer<double> numerators(std::span<const double>{consistent});
      for (Index j = 0; is_left && j < k; ++j) numerators[j] *= poles[j];
      const auto vector = [&](kernels::SecularPoint at, std::span<double> x) {
        kernels::active().secular.vector(equation.poles(), numerators.data(), at, x.data());
        if (is_left) x[0] = -1;
      };
      basis.combine(equation, {0, k}, vector, part);
    };
    if (left.has_rows()) carry(std::move(left), true, ctx.part(0, 0.5));
    carry(std::move(right), false, ctx.part(0.5, 1));
  }
};

/// For values alone U has no rows, and V has two: the first and the last of each node's vectors, which is all that a
/// merge reads.
template <class Entry>
struct Solver {
  Bidiagonal B;
  View<Entry> U;
  View<Entry> V;
  const BidiagonalDcTuning& tuning;

  bool has_vectors() const { return U.rows > 0; }
  Range columns_of(Range node) const { return {node.begin, std::min(node.end + 1, B.size())}; }
  View<Entry> left_of(Range node) const {
    return has_vectors() ? U.block(node, node) : View<Entry>{V.data, 0, node.size(), 1};
  }
  View<Entry> right_of(Range cols) const { return has_vectors() ? V.block(cols, cols) : V.col_range(cols); }

  void solve_leaf(Range node, const Context& ctx) const {
    const Range cols = columns_of(node);
    const View<Entry> right = right_of(cols);
    if (has_vectors()) {
      for (const View<Entry> side : {U, V}) {
        fill(side.col_range(cols), 0);
        set_identity(side.block(cols, cols));
      }
    } else {
      fill(right, 0);
      right(0, 0) = right(1, right.cols - 1) = 1;
    }
    // Rotations from the right chase the extra column's one entry up and out.
    double stray = cols == node ? 0 : B.e[node.end - 1];
    for (Index j = node.end - 1; j >= node.begin && stray != 0; --j) {
      const Givens g = givens(B.d[j], stray);
      g.apply(right.col(j - node.begin), right.col(node.size()));
      B.d[j] = g.r;
      if (j == node.begin) break;
      stray = -g.s * B.e[j - 1];
      B.e[j - 1] *= g.c;
    }
    in_doubles(left_of(node), [&](View<double> wide_left) {
      in_doubles(right.col_range({0, node.size()}), [&](View<double> wide_right) {
        bidiagonal_qr(B.block(node), wide_left, wide_right, ctx, tuning.leaves);
      });
    });
  }

  void merge(Range node, const Context& ctx) const {
    const Range cols = columns_of(node);
    const Index row = halves(node).first.end;
    const Index middle = row - node.begin;
    const std::span<double> d = slice(B.d, node);
    const double largest = std::max(largest_part(d), std::abs(B.e[row]));
    const double factor = unit_scale<double>(largest);
    scale(d, factor);

    // z comes from the last row of the upper vectors and the first row of the lower ones.
    const View<Entry> Q = right_of(cols);
    const Index top_rows = has_vectors() ? middle + 1 : 1;
    const Buffer<double> z(cols.size());
    for (Index j = 0; j < cols.size(); ++j) {
      const bool upper = j <= middle;
      const double entry = has_vectors() ? Q(upper ? middle : middle + 1, j) : std::exchange(Q(upper ? 1 : 0, j), 0.0);
      z[j] = (upper ? B.d[row] : factor * B.e[row]) * entry;
    }
    if (largest == 0) return;
    d[middle] = 0;
    MergeBasis<Entry> left(left_of(node), has_vectors() ? top_rows : 0, middle + 1);
    MergeBasis<Entry> right(Q, top_rows, middle + 1);
    if (cols != node) {
      // Of the two halves' null vectors, one combination stays null.
      const Givens g = givens(z[middle], z.back());
      right.rotate(middle, node.size(), g);
      z[middle] = g.r;
    }
    BrokenArrow<Entry>{d, z, middle, left, right}.solve(ctx);
    scale(d, 1 / factor);
  }

  void run(const Context& ctx) const {
    divide_and_conquer(
        {0, B.size()}, tuning.leaf, halves, [&](Range node, const Context& part) { solve_leaf(node, part); },
        [&](Range node, const Context& part) { merge(node, part); }, ctx);
  }
};

}  // namespace

template <std::floating_point Entry>
void bidiagonal_divide_and_conquer(Bidiagonal B, View<Entry> U, View<Entry> V, const Context& ctx,
                                   const BidiagonalDcTuning& tuning) {
  if (U.empty()) {
    const Matrix<Entry> ends(2, B.size());
    Solver<Entry>{B, {}, ends, tuning}.run(ctx);
    std::ranges::sort(B.d, std::greater<>());
    return;
  }
  Solver<Entry>{B, U, V, tuning}.run(ctx);
  permute_columns(U, sorting_order(B.d, std::greater<>()), ctx);
  sort_with_columns(B.d, V, ctx, std::greater<>());
}

template void bidiagonal_divide_and_conquer(Bidiagonal, View<double>, View<double>, const Context&,
                                            const BidiagonalDcTuning&);
template void bidiagonal_divide_and_conquer(Bidiagonal, View<float>, View<float>, const Context&,
                                            const BidiagonalDcTuning&);

}  // namespace eigenworks
