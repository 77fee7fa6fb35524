#include "least_squares/absorb_rows.hpp"

#include "factor/block_reflector.hpp"
#include "factor/reflector.hpp"
#include "kernels/level2.hpp"
#include "products/multiply.hpp"

namespace eigenworks {
namespace {

constexpr Index narrowest = 12;

void factor_unblocked(View<double> R, View<double> L, std::span<double> tau) {
  const Buffer<double> x(L.rows + 1);
  StackBuffer<double, narrowest> storage;
  for (Index j = 0; j < R.cols; ++j) {
    x[0] = R(j, j);
    std::ranges::copy(L.col(j), x.begin() + 1);
    const Reflector<double> h = make_reflector<double>(x);
    std::ranges::copy(x.subspan(1), L.col(j).begin());
    R(j, j) = h.beta;
    tau[j] = h.tau;

    const View<double> rest = L.from(0, j + 1);
    const std::span<double> w = storage.first(rest.cols);
    dot_columns(rest, L.col(j), w);
    for (Index k = 0; k < rest.cols; ++k) {
      w[k] = -h.tau * (w[k] + R(j, j + 1 + k));
      R(j, j + 1 + k) += w[k];
    }
    add_outer(rest, L.col(j), w);
  }
}

StackedReflector factor_panel(View<double> R, View<double> L, const Context& serial) {
  const Buffer<double> tau(R.cols);
  for (Index k = 0; k * narrowest < R.cols; ++k) {
    const Range cols = chunk(R.cols, narrowest, k);
    factor_unblocked(R.block(cols, cols), L.col_range(cols), slice(tau, cols));
    const StackedReflector part{L.col_range(cols),
                                triangular_factor<double>(L.col_range(cols), slice(tau, cols), serial)};
    part.apply_left(R.block(cols, {cols.end, R.cols}), L.from(0, cols.end), serial);
  }
  return {L, triangular_factor<double>(L, tau, serial)};
}

}  // namespace

void StackedReflector::apply_left(View<double> top, View<double> bottom, const Context& ctx) const {
  const Matrix<double> overlap = copy_of(top);
  const Matrix<double> weights(top.rows, top.cols);
  add_product(1, adjoint(V), bottom, overlap, ctx);
  multiply(adjoint(S), overlap, weights, ctx);
  for (Index j = 0; j < top.cols; ++j) add_multiple(-1, weights.col(j), top.col(j));
  add_product(-1, V, weights, bottom, ctx);
}

void StackedReflector::apply_right(View<double> left, View<double> right, const Context& ctx) const {
  const Matrix<double> weights = copy_of(left);
  add_product(1, right, V, weights, ctx);
  multiply_in_place(weights, S, ctx, find_band<double>(S));
  for (Index j = 0; j < left.cols; ++j) add_multiple(-1, weights.col(j), left.col(j));
  add_product(-1, weights, adjoint(V), right, ctx);
}

void absorb_rows(Index n, FunctionRef<View<double>(Index)> tile_row, View<double> L,
                 FunctionRef<void(Range, StackedReflector)> witness, const Context& ctx) {
  const Context serial = ctx.serial();
  const auto factor = [&](Index k) {
    const Range cols = chunk(n, absorb_tile, k);
    return cols.empty() ? StackedReflector{}
                        : factor_panel(tile_row(k).col_range({0, cols.size()}), L.col_range(cols), serial);
  };
  StackedReflector next = factor(0);
  for (Index k = 0; k * absorb_tile < n; ++k) {
    ctx.checkpoint(1 - abs_squared(ratio(n - k * absorb_tile, n)));
    StackedReflector Q = std::exchange(next, {});
    const Range rows = chunk(n, absorb_tile, k);
    const Range ahead = chunk(n, absorb_tile, k + 1);
    // The first task updates and factors the next panel while the others update the rest.
    const Index strips = ceil_div(L.cols - ahead.end, 256);
    ctx.parallel_for(1 + strips, [&](Index task) {
      const Range cols = task == 0 ? ahead : share(L.cols - ahead.end, strips, task - 1, 8) + ahead.end;
      Q.apply_left(tile_row(k).col_range(cols - rows.begin), L.col_range(cols), serial);
      if (task == 0) next = factor(k + 1);
    });
    witness(rows, std::move(Q));
  }
}

}  // namespace eigenworks
