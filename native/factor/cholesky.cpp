#include "factor/cholesky.hpp"

#include "core/entrywise.hpp"
#include "kernels/level2.hpp"
#include "products/multiply.hpp"

namespace eigenworks {
namespace {

constexpr Index block = 96;

/// Halves the triangle until it is small, so that nearly all of the work is in products.
template <class T>
void solve_by_halves(Side side, Operand<T> L, View<T> B, const Context& serial) {
  const Index n = L.rows();
  if (n <= block / 2) return blas::solve_lower<T>(side, L, B);
  Range first{0, round_up(n / 2, 8)};
  Range second{first.end, n};
  if ((side == Side::left) != (L.op == Op::none)) std::swap(first, second);

  const auto part = [&](Range r) { return side == Side::left ? B.row_range(r) : B.col_range(r); };
  solve_by_halves(side, L.row_range(first).col_range(first), part(first), serial);
  if (side == Side::left) {
    add_product(-1, L.row_range(second).col_range(first), part(first), part(second), serial);
  } else {
    add_product(-1, part(first), L.row_range(first).col_range(second), part(second), serial);
  }
  solve_by_halves(side, L.row_range(second).col_range(second), part(second), serial);
}

/// Returns the first pivot that is not positive, or −1.
template <class T>
Index factor_block(View<T> A) {
  StackBuffer<T, block> row;
  for (Index j = 0; j < A.cols; ++j) {
    const std::span<T> weights = row.first(j);
    for (Index k = 0; k < j; ++k) weights[k] = -conjugate(A(j, k));
    add_columns(A.block({j, A.rows}, {0, j}), weights, A.col(j, j));
    if (!(std::real(A(j, j)) > 0)) return j;
    const double root = std::sqrt(std::real(A(j, j)));
    for (T& entry : A.col(j, j)) entry /= root;
    A(j, j) = root;
  }
  return -1;
}

}  // namespace

template <Scalar T>
void solve_lower(Side side, Factor<T> L, View<T> B, const Context& ctx) {
  const Index count = side == Side::left ? B.cols : B.rows;
  const double flops = static_cast<double>(L.rows() * L.rows()) * static_cast<double>(count);
  const Index slabs = round_up(1 + count / 512, ctx.lanes_for(flops, 4e5));
  ctx.parallel_chunks(slabs, 1, [&](Range slab) {
    const Range some = share(count, slabs, slab.begin, 8);
    solve_by_halves(side, L, side == Side::left ? B.col_range(some) : B.row_range(some), ctx.serial());
  });
}

template <Scalar T>
void cholesky(View<T> A, const std::string& name, const Context& ctx) {
  const Index n = A.rows;
  const Context quiet = ctx.quiet();
  for (Index j = 0; j < n; j += block) {
    ctx.checkpoint(1 - std::pow(ratio(n - j, n), 3));
    const Range cols{j, std::min(n, j + block)};
    if (const Index failed = factor_block(A.block(cols, cols)); failed >= 0) {
      throw Error("ERR_NOT_POSITIVE_DEFINITE",
                  name + " is not positive definite: pivot " + std::to_string(j + failed) +
                      " of its Cholesky factorization is not positive. Check its sign, or add to its diagonal.",
                  {{"pivot", static_cast<double>(j + failed)}});
    }
    const View<T> below = A.block({cols.end, n}, cols);
    solve_lower(Side::right, adjoint(A.block(cols, cols)), below, quiet);
    add_lower_product(-1, below, adjoint(below), A.from(cols.end, cols.end), quiet);
  }
}

#define INSTANTIATE(T)                                                 \
  template void solve_lower(Side, Factor<T>, View<T>, const Context&); \
  template void cholesky(View<T>, const std::string&, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)

}  // namespace eigenworks
