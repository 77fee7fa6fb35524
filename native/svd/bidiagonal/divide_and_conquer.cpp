#include "svd/bidiagonal/divide_and_conquer.hpp"

#include "dense/permutation.hpp"
#include "eigen/tridiagonal/recursion.hpp"
#include "svd/bidiagonal/broken_arrow.hpp"

// A node is a range of rows. All but the last have one more column than rows, and so a null vector, which is kept in
// the column of V just past the node. A merge restores the row that was left out between two nodes.
namespace eigenworks {
namespace {

std::pair<Range, Range> halves(Range node) {
  const Index middle = node.begin + node.size() / 2;
  return {{node.begin, middle}, {middle + 1, node.end}};
}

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
