#pragma once

#include "core/prefetch.hpp"
#include "kernels/simd/transpose.hpp"

// A matrix product for thin operands. Only A is packed: the entries of B are broadcast from where they lie, so a block
// reflector's large operand is read once and never copied. A complex product is the real one of twice the size in
// which each entry of A has become [re −im; im re].
namespace eigenworks::kernels {
namespace {

constexpr Index tile_vectors = 3;
constexpr Index tile_rows = tile_vectors * width;
constexpr Index tile_cols = registers / 4;
constexpr Index max_depth = in_place_depth;
/// The packed block of A stays in the second-level cache.
constexpr Index packed_capacity = product_workspace * sizeof(double) / sizeof(Number) - max_depth * tile_cols;

/// Packs alpha·A, as a real matrix, into strips of tile_rows rows, each stored column by column and padded with zeros.
template <class T>
inline void pack_left(Number alpha, const Operand<T>& A, Number* packed) {
  constexpr Index entries = width / parts<T>;
  const Index rows = A.rows();
  const Index cols = A.cols();
  const Index strip_size = tile_rows * parts<T> * cols;
  const Vec factor = is_complex<T> && A.op == Op::adjoint ? alternate(alpha, -alpha) : splat(alpha);
  const auto put = [&](Number* place, Index k, Vec v) {
    v *= factor;
    store(place + k * parts<T> * tile_rows, v);
    if constexpr (is_complex<T>) store(place + (2 * k + 1) * tile_rows, exchange<1>(v) * alternate(-1, 1));
  };
  const auto place_of = [&](Index i) {
    const Index vector = i / entries;
    return packed + vector / tile_vectors * strip_size + vector % tile_vectors * width;
  };
  const View<const T> M = A.matrix;

  if (A.op == Op::none) {
    for_groups<8>(cols, [&](Index k, auto count) {
      for_vectors<T>(0, rows, [&](Index i, auto part) {
        Number* place = place_of(i);
        unrolled<count>([&](auto c) { put(place, k + c, part.load(&M(i, k + c))); });
      });
    });
    return;
  }
  for (Index i = 0; i < rows; i += entries) {
    Number* place = place_of(i);
    Index k = 0;
    if (!is_complex<T> && i + entries <= rows) {
      for (; k + width <= cols; k += width) {
        Vec v[width];
        unrolled<width>([&](auto r) { v[r] = load(&M(k, i + r)); });
        transpose(v);
        unrolled<width>([&](auto c) { put(place, k + c, v[c]); });
      }
    }
    for (; k < cols; ++k) {
      put(place, k, generate([&](Index lane) {
            const Index row = i + lane / parts<T>;
            return row < rows ? reinterpret_cast<const Number*>(&M(k, row))[lane % parts<T>] : 0;
          }));
    }
  }
}

/// Prefetches the next part of the large operand, one cache line at each step of a tile, as a burst would stall it.
struct Lookahead {
  const Number* start = nullptr;
  Index stride = 0;
  /// The bits of a step's number that give its column; the others give its row.
  Index column_bits = 0;
  Index tiles = 0;

  /// A block of A, a cache line of rows to a tile.
  static Lookahead by_rows(View<const Number> A) {
    return {A.data, A.stride, ~Index{0}, ceil_div(A.rows, line_length)};
  }
  /// A tile's columns of B.
  static Lookahead by_columns(View<const Number> B) { return {B.data, B.stride, tile_cols - 1, 1}; }

  void operator()(Index k) const { prefetch<Cache::second>(start + (k & column_bits) * stride + (k & ~column_bits)); }
  void next_tile() {
    start += line_length;
    --tiles;
  }
};

inline constexpr auto no_lookahead = [](Index) {};

/// The processor prefetches by itself only within a page, of 64 cache lines.
template <class T>
inline bool needs_lookahead(const Operand<T>& M) {
  return M.op == Op::none && parts<T> * M.matrix.stride >= 64 * line_length;
}

/// C (+)= strip·B for one tile, where B has `depth` rows and its columns start at b[0], b[1], ….
/// `last` loads and stores the tile's last vector of rows.
template <Index Vectors, class Part, class Fetch>
inline void multiply_tile(const Number* strip, const Number* const (&b)[tile_cols], Index depth, View<Number> C,
                          bool accumulate, Part last, Fetch fetch) {
  Vec total[tile_cols][Vectors];
  unrolled<tile_cols>([&](auto j) {
    unrolled<Vectors>([&](auto r) { total[j][r] = Vec{}; });
    // The tile after next is prefetched now, so that it arrives while this one and the next are computed.
    unrolled<ceil_div(tile_rows, line_length)>(
        [&](auto line) { prefetch<Cache::second>(&C(2 * tile_rows + line_length * line, j)); });
  });
  // Clang would load the second step's vectors early, for which sixteen registers have no room.
#if !defined(__clang__) || EIGENWORKS_SIMD_REGISTERS > 16
#pragma GCC unroll 2
#endif
  for (Index k = 0; k < depth; ++k) {
    fetch(k);
    Vec a[Vectors];
    unrolled<Vectors>([&](auto r) { a[r] = load(strip + k * tile_rows + r * width); });
    unrolled<tile_cols>([&](auto j) {
      const Vec factor = splat(b[j][k]);
      unrolled<Vectors>([&](auto r) { total[j][r] += a[r] * factor; });
    });
  }
  const auto each_vector = [&](const auto& visit) {
    unrolled<tile_cols>([&](auto j) {
      if (j >= C.cols) return;
      unrolled<Vectors - 1>([&](auto r) { visit(Whole{}, &C(r * width, j), total[j][r]); });
      visit(last, &C((Vectors - 1) * width, j), total[j][Vectors - 1]);
    });
  };
  if (accumulate) each_vector([](auto part, const Number* c, Vec& v) { v += part.load(c); });
  each_vector([](auto part, Number* c, const Vec& v) { part.store(c, v); });
}

/// The same for a column of whole tiles.
[[gnu::noinline]] EIGENWORKS_KERNEL void multiply_whole_tiles(const Number* strips,
                                                              const Number* const (&columns)[tile_cols], Index depth,
                                                              Index strip_depth, View<Number> C, bool accumulate,
                                                              Lookahead& ahead) {
  const Number* b[tile_cols];
  unrolled<tile_cols>([&](auto j) { b[j] = columns[j]; });
  const auto tile = [&](Index i, auto fetch) {
    multiply_tile<tile_vectors>(strips + i * strip_depth, b, depth, {C.data + i, tile_rows, tile_cols, C.stride},
                                accumulate, Whole{}, fetch);
  };
  Index i = 0;
  for (; i < C.rows && ahead.tiles > 0; i += tile_rows, ahead.next_tile()) tile(i, ahead);
  for (; i < C.rows; i += tile_rows) tile(i, no_lookahead);
}

/// The same for a tile with fewer rows or columns.
[[gnu::noinline]] EIGENWORKS_KERNEL void multiply_edge_tile(const Number* strip, const Number* const (&b)[tile_cols],
                                                            Index depth, View<Number> C, bool accumulate) {
  unrolled<tile_vectors>([&](auto r) {
    if (ceil_div(C.rows, width) == r + 1)
      multiply_tile<r + 1>(strip, b, depth, C, accumulate, Partial{C.rows - r * width}, no_lookahead);
  });
}

/// The rows within which the `cols` columns of a banded B from j on are not zero.
inline Range nonzero_rows(const Range* band, Index j, Index cols) {
  Range rows = band[j / band_columns];
  for (Index k = band_columns; k < cols; k += band_columns) rows = hull(rows, band[(j + k) / band_columns]);
  return rows;
}

/// C (+)= packed·B, a few columns at a time. Rows above column − last_superdiagonal may be skipped.
template <class T>
inline void multiply_packed(const Number* packed, const Operand<T>& B, View<T> C, bool accumulate,
                            Index last_superdiagonal, const Range* band, Number* b_copy, Lookahead ahead) {
  const bool streams_b = needs_lookahead(B) && ahead.tiles == 0;
  const Index strip_depth = parts<T> * B.rows();
  const View<Number> out = as_real(C);
  for (Index j = 0; j < C.cols && j - last_superdiagonal < C.rows; j += tile_cols) {
    const Index cols = std::min(tile_cols, C.cols - j);
    View<const T> panel = B.col_range({j, j + cols}).matrix;
    if (B.op != Op::none) {
      const View<T> copy{reinterpret_cast<T*>(b_copy), B.rows(), cols, B.rows()};
      for (Index k = 0; k < copy.rows; ++k) {
        prefetch(&panel(2 * tile_cols, k));
        unrolled<tile_cols>([&](auto c) {
          if (c < cols) copy(k, c) = B.op == Op::adjoint ? conjugate(panel(c, k)) : panel(c, k);
        });
      }
      panel = copy;
    }
    const Range inner = band != nullptr ? nonzero_rows(band, j, cols) : Range{0, panel.rows};
    const Index depth = parts<T> * inner.size();
    const Number* strips = packed + parts<T> * inner.begin * tile_rows;
    const Number* b[tile_cols];
    unrolled<tile_cols>([&](auto c) { b[c] = reinterpret_cast<const Number*>(&panel(inner.begin, c < cols ? c : 0)); });

    const Index first = std::max<Index>(0, parts<T> * (j - last_superdiagonal)) / tile_rows * tile_rows;
    unrolled<tile_cols>([&](auto c) {
      unrolled<ceil_div(2 * tile_rows, line_length)>(
          [&](auto line) { prefetch<Cache::second>(&out(first + line_length * line, j + tile_cols + c)); });
    });
    const Index edge = cols == tile_cols ? out.rows / tile_rows * tile_rows : first;
    if (streams_b) {
      ahead = Lookahead::by_columns(as_real(panel).from(0, tile_cols));
      for (Index k = 0; edge <= first && k < depth; ++k) ahead(k);
    }
    multiply_whole_tiles(strips + first * strip_depth, b, depth, strip_depth, out.block({first, edge}, {j, j + cols}),
                         accumulate, ahead);
    for (Index i = edge; i < out.rows; i += tile_rows) {
      multiply_edge_tile(strips + i * strip_depth, b, depth,
                         out.block({i, std::min(out.rows, i + tile_rows)}, {j, j + cols}), accumulate);
    }
  }
}

template <class T>
EIGENWORKS_KERNEL void product(const Product<T>& p, double* memory) {
  auto* const workspace = reinterpret_cast<Number*>(memory);
  const Index inner = p.A.cols();
  const Index passes = std::max<Index>(1, ceil_div(parts<T> * inner, max_depth));
  for (Index pass = 0; pass < passes; ++pass) {
    const Range k = share(inner, passes, pass, 4);
    const Index strips = packed_capacity / (tile_rows * parts<T> * std::max<Index>(1, k.size()));
    const Index blocks = ceil_div(parts<T> * p.C.rows, strips * tile_rows);
    const auto rows_of = [&](Index block) { return share(p.C.rows, blocks, block, tile_rows / parts<T>); };
    for (Index block = 0; block < blocks; ++block) {
      const Range rows = rows_of(block);
      const bool last = block + 1 == blocks;
      Lookahead ahead;
      if (needs_lookahead(p.A) && p.C.cols <= 64 && !(last && pass + 1 == passes)) {
        const Range next_cols = last ? share(inner, passes, pass + 1, 4) : k;
        ahead = Lookahead::by_rows(as_real(p.A.matrix.block(rows_of(last ? 0 : block + 1), next_cols)));
      }
      pack_left(p.alpha, p.A.row_range(rows).col_range(k), workspace);
      multiply_packed(workspace, p.B.row_range(k), p.C.row_range(rows), p.accumulate || pass > 0,
                      p.last_superdiagonal + rows.begin, passes == 1 ? p.band : nullptr, workspace + packed_capacity,
                      ahead);
    }
  }
}

}  // namespace
}  // namespace eigenworks::kernels
