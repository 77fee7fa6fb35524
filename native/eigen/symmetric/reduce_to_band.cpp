#include "eigen/symmetric/reduce_to_band.hpp"

#include "dense/factor/qr.hpp"
#include "dense/multiply.hpp"
#include "dense/transforms/block_reflector.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

/// Clears the first `band` columns of A below the band.
template <class T>
BlockReflector<T> factor_panel(View<T> A, Index band, std::span<T> tau, const Context& ctx) {
  return factor_columns(A.block({band, A.rows}, {0, band}), tau, ctx);
}

/// Finds the W with QᴴAQ = A − V·Wᴴ − W·Vᴴ, and writes that update as one product: left = [V W], right = [W V]ᴴ.
template <class T>
void prepare_update(View<T> A, const BlockReflector<T>& Q, View<T> left, View<T> right, const Context& ctx) {
  const Index k = Q.V().cols;
  const View<T> AV = left.col_range({0, k});
  const View<T> W = left.col_range({k, 2 * k});
  multiply_hermitian(A, Q.V(), AV, ctx);
  multiply(AV, Q.S(), W, ctx);
  const Matrix<T> overlap(k, k);
  const Matrix<T> correction(k, k);
  multiply(adjoint(Q.V()), W, overlap, ctx);
  multiply(adjoint(Q.S()), overlap, correction, ctx);
  constexpr double entries_per_thread = 4096;
  const Index threads = ctx.threads_for(static_cast<double>(A.rows * k), entries_per_thread);
  ctx.parallel_for(threads, [&](Index thread) {
    const Range rows = share(A.rows, threads, thread, product_grain);
    add_product(-0.5, Q.V().row_range(rows), correction, W.row_range(rows), ctx.serial());
    copy(Q.V().row_range(rows), AV.row_range(rows));
    copy(adjoint(W.row_range(rows)), right.block({0, k}, rows));
    copy(adjoint(Q.V().row_range(rows)), right.block({k, 2 * k}, rows));
  });
}

}  // namespace

template <Scalar T>
void reduce_to_band(View<T> A, Index band, std::span<T> tau, const Context& ctx) {
  const Index n = A.rows;
  if (n <= band) return;
  const Context quiet = ctx.quiet();
  const Context serial = ctx.serial();
  const Matrix<T> lefts(n - band, 2 * band);
  const Matrix<T> rights(2 * band, n - band);
  BlockReflector<T> Q = factor_panel(A, band, tau, quiet);

  for (Index j = band; j < n; j += band) {
    ctx.checkpoint(1 - std::pow(ratio(n - j, n), 3));
    const View<T> rest = A.from(j, j);
    const Index m = rest.rows;
    const Index k = Q.V().cols;
    const View<T> left = lefts.block({0, m}, {0, 2 * k});
    const View<T> right = rights.block({0, 2 * k}, {0, m});
    prepare_update(rest, Q, left, right, quiet);

    // The first task updates and factors the next panel. The others take strips of rows within the bands of columns
    // that `multiply_hermitian` gave the threads, so that an entry stays in one core's cache from step to step.
    const Index next = std::min(band, m);
    constexpr double least_columns_per_thread = 128;
    const Index threads = ctx.threads_for(static_cast<double>(m), least_columns_per_thread);
    const Index strips = ceil_div(m, update_strip_height(m));
    ctx.parallel_for(1 + threads * strips, [&](Index task) {
      Range rows{0, m}, cols{0, next};
      if (task > 0) {
        cols = intersection(triangle_share(m, threads, (task - 1) / strips, vector_grain), {next, m});
        rows = share(m - cols.begin, strips, strips - 1 - (task - 1) % strips, product_grain) + cols.begin;
        cols.end = std::min(cols.end, rows.end);
      }
      add_trapezoid_product(-1, left.row_range(rows), right.col_range(cols), rest.block(rows, cols),
                            rows.begin - cols.begin);
      if (task == 0 && m > band) Q = factor_panel(rest, band, tau.subspan(j), serial);
    });
  }
}

template void reduce_to_band(View<double>, Index, std::span<double>, const Context&);
template void reduce_to_band(View<Complex>, Index, std::span<Complex>, const Context&);
template void reduce_to_band(View<float>, Index, std::span<float>, const Context&);

}  // namespace eigenworks
