#include "svd/dense/two_stage.hpp"

#include "dense/factor/qr.hpp"
#include "dense/multiply.hpp"
#include "dense/transforms/band_storage.hpp"
#include "dense/transforms/block_reflector.hpp"
#include "dense/transforms/bulge.hpp"

namespace eigenworks {
namespace {

/// Reduces a block of rows to a lower triangle, leaving the reflectors' vectors to its right.
template <class T>
BlockReflector<T> factor_rows(View<T> rows, std::span<T> tau, const Context& ctx) {
  const Matrix<T> columns = adjoint_of(rows);
  BlockReflector<T> P = factor_columns<T>(columns, tau, ctx);
  for (Index i = 0; i < rows.rows; ++i)
    conjugate_in_place(columns.block({0, std::min(i + 1, columns.rows)}, {i, i + 1}));
  copy(transposed(columns), rows);
  return P;
}

}  // namespace

template <Scalar T>
void reduce_to_upper_band(View<T> A, Index band, std::span<T> left_tau, std::span<T> right_tau, const Context& ctx) {
  const Index n = A.cols;
  const Context quiet = ctx.quiet();
  const Matrix<T> lefts(A.rows, 2 * band);
  const Matrix<T> rights(2 * band, n);
  const Matrix<T> overlap(band, band);
  BlockReflector<T> Q = factor_columns(A.col_range({0, band}), left_tau, quiet);

  // Both sides' reflectors are applied to the trailing matrix in one update, as [V X]·[Y; Wᴴ].
  for (Index j = band; j < n; j += band) {
    ctx.checkpoint(1 - std::pow(ratio(n - j, n), 3));
    const View<T> beside = A.from(j - band, j);
    const View<T> rest = A.from(j, j);
    const Index k = std::min(band, rest.cols);
    const View<T> left = lefts.block({0, rest.rows}, {0, band + k});
    const View<T> right = rights.block({0, band + k}, {0, rest.cols});
    const View<T> Y = right.row_range({0, band});
    const View<T> X = left.col_range({band, band + k});
    const View<const T> V = Q.V().from(band, 0);

    const View<T> unscaled = rights.block({band, 2 * band}, {0, rest.cols});
    multiply_by_depth(adjoint(Q.V()), beside, unscaled, quiet);
    multiply(adjoint(Q.S()), unscaled, Y, quiet);
    add_product(-1, Q.V().row_range({0, band}), Y, beside.row_range({0, band}), quiet);
    const BlockReflector<T> P = factor_rows(beside.row_range({0, band}), right_tau.subspan(j - band), quiet);

    multiply(Y, P.V(), overlap.col_range({0, k}), quiet);
    copy(adjoint(P.V()), right.from(band, 0));
    constexpr Index tallest_strip = 480;  // its three products find it in cache
    const Index strips = round_up(ceil_div(rest.rows, tallest_strip), ctx.threads());
    ctx.parallel_for(strips, [&](Index strip) {
      const Range rows = share(rest.rows, strips, strip, product_grain);
      const View<T> product = left.block(rows, {0, k});
      multiply(rest.row_range(rows), P.V(), product, ctx.serial());
      add_product(-1, V.row_range(rows), overlap.col_range({0, k}), product, ctx.serial());
      multiply(product, P.S(), X.row_range(rows), ctx.serial());
      copy(V.row_range(rows), left.block(rows, {0, band}));
    });

    // The first task updates and factors the next panel while the others update the rest.
    const Index height = update_strip_height(rest.rows);
    ctx.parallel_for(1 + ceil_div(rest.rows, height), [&](Index task) {
      const Range rows = task == 0 ? Range{0, rest.rows} : chunk(rest.rows, height, task - 1);
      const Range cols = task == 0 ? Range{0, k} : Range{k, rest.cols};
      add_product(-1, left.row_range(rows), right.col_range(cols), rest.block(rows, cols), ctx.serial());
      if (task == 0) Q = factor_columns(rest.col_range(cols), left_tau.subspan(j), ctx.serial());
    });
  }
}

template <Scalar T>
ChaseSides<T> chase_to_bidiagonal(ConstView<T> A, Index band, Bidiagonal out, bool keep_sides, const Context& ctx) {
  const Index n = A.cols;
  const ChasePlan plan{n, band};
  const BandStorage<T> B(n, band, 2 * band);
  for (Index j = 0; j < n; ++j) {
    const Range rows{std::max<Index>(0, j - band), j + 1};
    std::ranges::copy(slice(A.col(j), rows), &B(rows.begin, j));
  }
  ChaseSides<T> sides;
  if (keep_sides) sides = {{plan, ctx}, {plan, ctx}};

  const auto step = [&](Index sweep, Index t, BulgeState<T> state) {
    const Range here = plan.rows(sweep, t);
    const std::span<T> u = state.vector(0);
    const std::span<T> v = state.vector(1).first(here.size());
    // A sweep starts on one row, as if after a left reflector that does nothing.
    if (t == 0) u[0] = state.tau() = 0;
    const Range above = t == 0 ? Range{sweep, sweep + 1} : plan.rows(sweep, t - 1);
    const T right_tau = pass_bulge_across<T>(B.block(above, here), u, state.tau(), v, state.workspace());
    state.tau() = pass_bulge<T>(B.block(here, here), v, right_tau, u.first(here.size()), state.workspace());
    if (!keep_sides) return;
    sides.right.record(sweep, t, v, right_tau);
    sides.left.record(sweep, t, u.first(here.size()), state.tau());
  };
  chase_bulges<T>(plan, step, ctx);

  for (Index j = 0; j < n; ++j) out.d[j] = std::real(B(j, j));
  for (Index j = 0; j + 1 < n; ++j) out.e[j] = std::real(B(j, j + 1));
  return sides;
}

#define INSTANTIATE(T)                                                                            \
  template void reduce_to_upper_band(View<T>, Index, std::span<T>, std::span<T>, const Context&); \
  template ChaseSides<T> chase_to_bidiagonal<T>(ConstView<T>, Index, Bidiagonal, bool, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
INSTANTIATE(float)
#undef INSTANTIATE

}  // namespace eigenworks
