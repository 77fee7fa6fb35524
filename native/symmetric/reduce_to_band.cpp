#include "symmetric/reduce_to_band.hpp"

#include "core/entrywise.hpp"
#include "factor/block_reflector.hpp"
#include "factor/qr.hpp"
#include "products/multiply.hpp"

namespace eigenworks {
namespace {

/// Clears the first `band` columns of A below the band.
template <class T>
BlockReflector<T> factor_panel(View<T> A, Index band, std::span<T> tau, const Context& ctx) {
  const View<T> panel = A.block({band, A.rows}, {0, band});
  const Range reflectors{0, std::min(panel.rows, band)};
  householder_qr(panel, slice(tau, reflectors), ctx);
  return {panel.col_range(reflectors), slice(tau, reflectors), ctx};
}

/// Fills `triple` with [V W V], for the W with QᴴAQ = A − V·Wᴴ − W·Vᴴ. Then [V W]·[W V]ᴴ is the update in one product.
template <class T>
void prepare_update(View<T> A, const BlockReflector<T>& Q, View<T> triple, const Context& ctx) {
  const Index k = Q.V().cols;
  const View<T> AV = triple.col_range({0, k});
  const View<T> W = triple.col_range({k, 2 * k});
  multiply_hermitian(A, Q.V(), AV, ctx);
  multiply(AV, Q.S(), W, ctx);
  const Matrix<T> overlap(k, k);
  const Matrix<T> correction(k, k);
  multiply(adjoint(Q.V()), W, overlap, ctx);
  multiply(adjoint(Q.S()), overlap, correction, ctx);
  const Index lanes = ctx.lanes_for(static_cast<double>(A.rows * k), 4096);
  ctx.parallel_for(lanes, [&](Index lane) {
    const Range rows = share(A.rows, lanes, lane, 24);
    add_product(-0.5, Q.V().row_range(rows), correction, W.row_range(rows), ctx.serial());
    copy(Q.V().row_range(rows), AV.row_range(rows));
    copy(Q.V().row_range(rows), triple.block(rows, {2 * k, 3 * k}));
  });
}

}  // namespace

template <Scalar T>
void reduce_to_band(View<T> A, Index band, std::span<T> tau, const Context& ctx) {
  const Index n = A.rows;
  if (n <= band) return;
  const Context quiet = ctx.quiet();
  const Context serial = ctx.serial();
  const Matrix<T> workspace(n - band, 3 * band);
  BlockReflector<T> Q = factor_panel(A, band, tau, quiet);

  for (Index j = band; j < n; j += band) {
    ctx.checkpoint(1 - std::pow(ratio(n - j, n), 3));
    const View<T> rest = A.from(j, j);
    const Index m = rest.rows;
    const Index k = Q.V().cols;
    const View<T> triple = workspace.block({0, m}, {0, 3 * k});
    prepare_update(rest, Q, triple, quiet);
    const auto update = [&](Range cols) {
      const Range rows{cols.begin, m};
      add_lower_product(-1, triple.block(rows, {0, 2 * k}), adjoint(triple.block(cols, {k, 3 * k})),
                        rest.block(rows, cols), serial);
    };

    // The first task updates and factors the next panel while the others update the rest.
    const Index next = std::min(band, m);
    const Index strips = ctx.lanes() == 1 ? 1 : std::max(m / 192, 2 * ctx.lanes() - 1);
    ctx.parallel_for(1 + strips, [&](Index task) {
      if (task > 0) return update(triangle_share(m - next, strips, task - 1, 8) + next);
      update({0, next});
      if (m > band) Q = factor_panel(rest, band, tau.subspan(j), serial);
    });
  }
}

template void reduce_to_band(View<double>, Index, std::span<double>, const Context&);
template void reduce_to_band(View<Complex>, Index, std::span<Complex>, const Context&);

}  // namespace eigenworks
