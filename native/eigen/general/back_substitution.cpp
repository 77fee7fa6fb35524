#include "eigen/general/back_substitution.hpp"

#include "core/flush_denormals.hpp"
#include "core/scratch.hpp"
#include "dense/multiply.hpp"
#include "eigen/general/iteration/schur_form.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

constexpr Index tile = 32;
constexpr Index vectors_per_task = 96;

/// [0, n) in pieces of about `width` that split no 2 × 2 block.
template <class T>
ScratchVector<Range> cut_between_blocks(View<const T> S, Index n, Index width, Scratch* scratch) {
  ScratchVector<Range> pieces(scratch);
  for (Index begin = 0; begin < n; begin = pieces.back().end) {
    const Index end = std::min(n, begin + width);
    pieces.push_back({begin, end < n && S(end, end - 1) != T(0) ? end + 1 : end});
  }
  return pieces;
}

/// One eigenvector, with entries of type X. A complex one of a real S takes two columns, for its two parts.
template <class T, class X>
struct Unknown {
  static constexpr bool split = !is_complex<T> && is_complex<X>;
  View<T> columns;
  View<const T> S;
  View<const T> B;  ///< Empty for the identity.
  /// The eigenvalue is value/beta.
  X value;
  double beta;

  /// Of β·S − α·B.
  X entry(Index i, Index j) const {
    if (!B.empty()) return beta * S(i, j) - value * B(i, j);
    return i == j ? S(i, j) - value : X(S(i, j));
  }

  X get(Index i) const {
    if constexpr (split) {
      return {columns(i, 0), columns(i, 1)};
    } else {
      return columns(i, 0);
    }
  }
  /// What column k holds of x.
  static T part(X x, Index k) {
    if constexpr (split) {
      return k == 0 ? x.real() : x.imag();
    } else {
      return x;
    }
  }
  void set(Index i, X x) const {
    for (Index k = 0; k < (split ? 2 : 1); ++k) columns(i, k) = part(x, k);
  }
  X nudged(X pivot) const {
    const double floor = std::max(epsilon<T> * largest_part(value), smallest_divisor<T>);
    return largest_part(pivot) < floor ? X(floor) : pivot;
  }

  /// Solves with the diagonal block at i, by complete pivoting if it is 2 × 2.
  void solve_block(Index i, Index size) const {
    if (size == 1) return set(i, get(i) / nudged(entry(i, i)));
    const auto entry = [&](Index r, Index c) { return this->entry(i + r, i + c); };
    Index best = 0;
    for (Index k = 1; k < 4; ++k)
      best = largest_part(entry(k % 2, k / 2)) > largest_part(entry(best % 2, best / 2)) ? k : best;
    const Index r = best % 2;
    const Index c = best / 2;
    const X inverse = 1.0 / nudged(entry(r, c));
    const X multiplier = entry(1 - r, c) * inverse;
    const X pivot_side = get(i + r);
    const X other =
        (get(i + 1 - r) - multiplier * pivot_side) / nudged(entry(1 - r, 1 - c) - multiplier * entry(r, 1 - c));
    set(i + 1 - c, other);
    set(i + c, pivot_side * inverse - entry(r, 1 - c) * inverse * other);
  }

  /// Moves the solved entries `solved` to the right-hand side of the rows from `top` down to them.
  void eliminate(Range solved, Index top) const {
    const auto add = [&](View<const T> M, auto factor) {
      const X first = factor * get(solved.begin), last = factor * get(solved.end - 1);
      for (Index k = 0; k < columns.cols; ++k) {
        const T weights[] = {part(first, k), part(last, k)};
        add_columns<T>(M.block({top, solved.begin}, solved), weights, columns.col(k, top));
      }
    };
    add(S, -beta);
    if (!B.empty()) add(B, value);
  }

  /// For a pencil: writes −β and α times the solved `rows`, one above the other. They are what S and B multiply.
  void weigh(Range rows, View<T> out) const {
    for (Index k = 0; k < columns.cols; ++k) {
      for (Index i = 0; i < rows.size(); ++i) {
        out(i, k) = part(-beta * get(rows.begin + i), k);
        out(rows.size() + i, k) = part(value * get(rows.begin + i), k);
      }
    }
  }

  /// Its entries within its own 2 × 2 block at i.
  void start_pair(Index i) const {
    if (B.empty()) {
      // (b, iω) is an eigenvector of [a b; c a], here scaled by the larger of the two.
      const Real<T> size = std::max(std::abs(S(i, i + 1)), value.imag());
      set(i, S(i, i + 1) / size);
      set(i + 1, {0, value.imag() / size});
      return;
    }
    const auto size_of = [&](Index r) { return std::max(largest_part(entry(r, i)), largest_part(entry(r, i + 1))); };
    const Index row = size_of(i) > size_of(i + 1) ? i : i + 1;
    const auto g = Rotator<X>::along(entry(row, i + 1), -entry(row, i));
    set(i, g.c);
    set(i + 1, g.s);
  }

  /// Solves the rows of a tile; `own` is the eigenvalue's diagonal block.
  void solve_tile(Range rows, Range own) const {
    Index end = std::min(rows.end, own.begin);
    if (own.begin >= rows.begin && own.begin < rows.end) {
      set(own.begin, 1);
      if constexpr (split) start_pair(own.begin);
      eliminate(own, rows.begin);
    }
    while (end > rows.begin) {
      const Range block{end - block_ending_at(S, end), end};
      solve_block(block.begin, block.size());
      const double size = std::max(largest_part(get(block.begin)), largest_part(get(end - 1)));
      // Scaling back now keeps the next division, even by the smallest pivot, from overflowing.
      if (size > largest_growth<T>) scale(columns, unit_scale<T>(size));
      eliminate(block, rows.begin);
      end = block.begin;
    }
  }
};

template <class T>
void solve_columns(View<const T> S, const SecondMatrix<T>& second, std::span<const Complex> values, Range cols,
                   View<T> X, const Context& serial) {
  const auto for_each_unknown = [&](const auto& visit) {
    for (Index j = cols.begin; j < cols.end; j += block_starting_at(S, j)) {
      const Range own{j, j + block_starting_at(S, j)};
      const View<T> columns = X.col_range(own - cols.begin);
      const auto [alpha, beta] = second.scaled_value(values, j);
      if (is_complex<T> || own.size() == 2) {
        visit(Unknown<T, Complex>{columns, S, second.B, alpha, beta}, own);
      } else if constexpr (!is_complex<T>) {
        visit(Unknown<T, T>{columns, S, second.B, alpha.real(), beta}, own);
      }
    }
  };
  fill(X, 0);
  const Matrix<T> weights(2 * (tile + 1), second.B.empty() ? 0 : X.cols, serial.scratch());
  ScratchVector<Range> tiles = cut_between_blocks(S, cols.end, tile, serial.scratch());
  for (auto tile_rows = tiles.rbegin(); tile_rows != tiles.rend(); ++tile_rows) {
    serial.checkpoint();
    const Range rows = *tile_rows, above{0, rows.begin}, first{0, rows.size()};
    for_each_unknown([&](const auto& x, Range own) { x.solve_tile(rows, own); });
    if (second.B.empty()) {
      add_product(-1, S.block(above, rows), X.row_range(rows), X.row_range(above), serial);
      continue;
    }
    for_each_unknown([&](const auto& x, Range own) { x.weigh(rows, weights.col_range(own - cols.begin)); });
    add_product(1, S.block(above, rows), weights.row_range(first), X.row_range(above), serial);
    add_product(1, second.B.block(above, rows), weights.row_range(first + rows.size()), X.row_range(above), serial);
  }
}

}  // namespace

template <Scalar T>
void schur_eigenvectors(ConstView<T> S, ConstView<T> Z, View<ComplexOf<T>> out, const Context& ctx,
                        const SecondMatrix<T>& second) {
  const Index n = S.rows;
  const Buffer<Complex> values =
      second.B.empty() ? eigenvalues_of_schur_form<T>(S, ctx.scratch()) : Buffer<Complex>(second.alpha, ctx.scratch());
  const ScratchVector<Range> groups =
      cut_between_blocks<T>(S, n, std::clamp<Index>(n / (4 * ctx.threads()), 24, vectors_per_task), ctx.scratch());
  const Index count = std::ssize(groups);
  ctx.parallel_chunks(count, 1, [&](Range task) {
    [[maybe_unused]] const FlushDenormals flush_denormals;
    const Range cols = groups[from_both_ends(task.begin, count)];
    const Matrix<T> X(cols.end, cols.size(), ctx.scratch());
    const Matrix<T> W(n, cols.size(), ctx.scratch());
    solve_columns<T>(S, second, values, cols, X, ctx.serial());
    multiply(Z.col_range({0, cols.end}), X, W, ctx.serial());
    copy(W, out.col_range(cols));
    if constexpr (!is_complex<T>) {
      for (Index j = cols.begin; j < cols.end; ++j) {
        for (Index i = 0; values[j].imag() > 0 && i < n; ++i) {
          out(i, j) = {W(i, j - cols.begin), W(i, j - cols.begin + 1)};
          out(i, j + 1) = conjugate(out(i, j));
        }
      }
    }
  });
}

template void schur_eigenvectors<double>(ConstView<double>, ConstView<double>, View<Complex>, const Context&,
                                         const SecondMatrix<double>&);
template void schur_eigenvectors<Complex>(ConstView<Complex>, ConstView<Complex>, View<Complex>, const Context&,
                                          const SecondMatrix<Complex>&);

}  // namespace eigenworks
