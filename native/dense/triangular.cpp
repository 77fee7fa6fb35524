#include "dense/triangular.hpp"

#include "core/stack_matrix.hpp"
#include "dense/columns.hpp"
#include "dense/multiply.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

/// The kernel solves with triangles up to this order.
constexpr Index smallest_half = 32;
/// It is given this many transposed right-hand sides at a time: whole tiles for every instruction set.
constexpr Index transposed_sides = 48;
/// The most right-hand sides in one task.
constexpr Index widest_slab = 512;
/// Up to this many right-hand sides are solved one by one.
constexpr Index few_sides = 2;

/// x ← A⁻¹·x, by matrix-vector products between small diagonal blocks. A complex A must not be merely transposed.
template <class T>
void solve_vector(Triangular<T> A, std::span<T> x) {
  constexpr Index width = 8;
  const Index n = std::ssize(x), blocks = ceil_div(n, width);
  const View<const T> stored = A.matrix.matrix;
  const bool backwards = A.is_upper();
  StackBuffer<T, width> room;
  for (Index step = 0; step < blocks; ++step) {
    const Range block = chunk(n, width, backwards ? blocks - 1 - step : step);
    const Range beyond = A.stored_upper ? Range{0, block.begin} : Range{block.end, n};
    const std::span<T> own = slice(x, block), terms = room.first(block.size());
    if (A.matrix.op != Op::none && !beyond.empty()) {
      dot_columns(stored.block(beyond, block), slice(x, beyond), terms);
      for (Index k = 0; k < block.size(); ++k) own[k] -= terms[k];
    }
    const Operand<T> corner = A.block(block).matrix;
    for (Index done = 0; done < block.size(); ++done) {
      const Index k = backwards ? block.size() - 1 - done : done;
      if (!A.unit_diagonal) own[k] /= corner(k, k);
      const T weight = terms[k] = -own[k];
      for (Index i = backwards ? 0 : k + 1; i < (backwards ? k : block.size()); ++i) own[i] += corner(i, k) * weight;
    }
    if (A.matrix.op == Op::none && !beyond.empty()) add_columns(stored.block(beyond, block), terms, slice(x, beyond));
  }
}

/// The kernel knows only X·U = B. A solve from the left is its transpose, and a lower triangle is an upper one with
/// the indices reversed.
template <class T>
void solve_small(Side side, Triangular<T> A, View<T> B) {
  const Index n = A.matrix.rows();
  const bool reversed = (side == Side::left) == A.is_upper();
  const auto place = [&](Index k) { return reversed ? n - 1 - k : k; };
  const auto entry = [&](Index i, Index j) {
    return side == Side::left ? A.matrix(place(j), place(i)) : A.matrix(place(i), place(j));
  };
  const StackMatrix<T, smallest_half> U(n, n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < j; ++i) U(i, j) = -entry(i, j);
    U(j, j) = A.unit_diagonal ? T(1) : T(1) / entry(j, j);
  }
  const auto substitute = [&](View<T> X) {
    kernels::active().dense<T>().substitute(U, reversed ? View<T>{&X(0, n - 1), X.rows, n, -X.stride} : X);
  };
  if (side == Side::right) return substitute(B);
  StackBuffer<T, transposed_sides * smallest_half> room;
  for (Index k = 0; k * transposed_sides < B.cols; ++k) {
    const View<T> some = B.col_range(chunk(B.cols, transposed_sides, k));
    const View<T> X{room.first(0).data(), some.cols, n, transposed_sides};
    copy(transposed(some), X);
    substitute(X);
    copy(transposed(X), some);
  }
}

/// Halves the triangle until it is small, so that nearly all of the work is in products.
template <class T>
void solve_by_halves(Side side, Triangular<T> A, View<T> B, const Context& serial) {
  const Index n = A.matrix.rows();
  if (n <= smallest_half) return solve_small(side, A, B);
  Range first{0, round_up(n / 2, n > 3 * smallest_half ? product_grain : vector_grain)};
  Range second{first.end, n};
  if ((side == Side::left) == A.is_upper()) std::swap(first, second);

  const auto part = [&](Range r) { return side == Side::left ? B.row_range(r) : B.col_range(r); };
  solve_by_halves(side, A.block(first), part(first), serial);
  if (side == Side::left) {
    add_product(-1, A.matrix.row_range(second).col_range(first), part(first), part(second), serial);
  } else {
    add_product(-1, part(first), A.matrix.row_range(first).col_range(second), part(second), serial);
  }
  solve_by_halves(side, A.block(second), part(second), serial);
}

}  // namespace

template <Scalar T>
void solve_triangular(Side side, Triangular<T> A, View<T> B, const Context& ctx) {
  if (B.empty()) return;
  if (side == Side::left && B.cols <= few_sides && !(is_complex<T> && A.matrix.op == Op::transpose)) {
    for (Index j = 0; j < B.cols; ++j) solve_vector(A, B.col(j));
    return ctx.checkpoint(1);
  }
  const Index count = side == Side::left ? B.cols : B.rows;
  const double flops = abs_squared(static_cast<double>(parts<T> * A.matrix.rows())) * static_cast<double>(count);
  const Index slabs =
      count <= vector_grain ? 1 : round_up(1 + count / widest_slab, ctx.threads_for(flops, min_flops_per_task));
  ctx.parallel_chunks(slabs, 1, [&](Range slab) {
    const Range some = share(count, slabs, slab.begin, vector_grain);
    if (some.empty()) return;
    solve_by_halves(side, A, side == Side::left ? B.col_range(some) : B.row_range(some), ctx.serial());
  });
}

template <Scalar T>
void invert_lower(ConstView<T> L, bool unit_diagonal, View<T> X, const Context& ctx) {
  const Index n = L.rows;
  const Index width = round_up(std::clamp<Index>(n / 8, 1, 6 * product_grain), product_grain);
  const Index slabs = ceil_div(n, width);
  ctx.parallel_chunks(slabs, 1, [&](Range task) {
    // A slab of columns is zero above its diagonal block.
    const Range cols = chunk(n, width, from_both_ends(task.begin, slabs)), rows{cols.begin, n};
    fill(X.block({0, cols.begin}, cols), 0);
    set_identity(X.block(rows, cols));
    solve_by_halves<T>(Side::left, lower(L.block(rows, rows), unit_diagonal), X.block(rows, cols), ctx.serial());
  });
}

#define INSTANTIATE(T)                                                          \
  template void solve_triangular(Side, Triangular<T>, View<T>, const Context&); \
  template void invert_lower(ConstView<T>, bool, View<T>, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
