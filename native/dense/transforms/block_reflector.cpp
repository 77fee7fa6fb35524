#include "dense/transforms/block_reflector.hpp"

#include "dense/columns.hpp"
#include "dense/multiply.hpp"
#include "dense/transforms/reflector.hpp"
#include "gpu/resident.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

/// Cuts `length` columns (or rows) of C into slabs that each take all three products from one thread's cache.
template <class T>
void for_slabs(View<const T> V, Index length, const Context& ctx, FunctionRef<void(Range)> task) {
  constexpr Index max_slab = 512;
  const double flops = 4.0 * static_cast<double>(V.rows * V.cols) * static_cast<double>(length * parts<T> * parts<T>);
  const Index slabs = round_up(ceil_div(length, max_slab), ctx.threads_for(flops, min_flops_per_task));
  ctx.parallel_for(slabs, [&](Index k) { task(share(length, slabs, k, vector_grain)); });
}

}  // namespace

template <Scalar T>
Matrix<T> triangular_factor(ConstView<T> V, ConstSpan<T> tau, const Context& ctx) {
  const Matrix<T> gram(V.cols, V.cols, ctx.scratch());
  constexpr Index widest_full_gram = 48;  // beyond this it pays to compute one triangle only
  if (V.cols <= widest_full_gram) {
    multiply(adjoint(V), V, gram, ctx.quiet());
  } else {
    fill(gram, 0);
    add_lower_product(1, adjoint(V), V, gram, ctx.quiet());
    mirror_lower(gram);
  }
  // Appending H_j appends the column −tau_j·S·Vᴴv_j to S.
  Matrix<T> S(V.cols, V.cols, ctx.scratch());
  fill(S, 0);
  for (Index j = 0; j < V.cols; ++j) {
    const std::span<T> overlaps = gram.col(j).first(j);
    scale(overlaps, -tau[j]);
    add_columns(S.block({0, j}, {0, j}), overlaps, S.col(j));
    S(j, j) = tau[j];
  }
  return S;
}

template <Scalar T>
BlockReflector<T>::BlockReflector(Operand<T> stored, std::span<const T> tau, const Context& ctx)
    : V_(stored.rows(), stored.cols(), ctx.scratch()) {
  copy(stored, V_, ctx);
  make_unit_lower(V_);
  S_ = triangular_factor<T>(V_, tau, ctx);
}

template <Scalar T>
BlockReflector<T>::BlockReflector(View<const T> V, View<const T> S) : V_(copy_of(V)), S_(copy_of(S)) {}

template <Scalar T>
void BlockReflector<T>::apply_left(Op op, View<T> C, const Context& ctx) const {
  const Context serial = ctx.serial();
  for_slabs<T>(V_, C.cols, ctx, [&](Range cols) {
    const Matrix<T> overlap(V_.cols, cols.size(), ctx.scratch());
    const Matrix<T> weights(V_.cols, cols.size(), ctx.scratch());
    multiply(adjoint(V_), C.col_range(cols), overlap, serial);
    multiply({S_, op}, overlap, weights, serial);
    add_product(-1, V_, weights, C.col_range(cols), serial);
  });
}

template <Scalar T>
void BlockReflector<T>::apply_right(Op op, View<T> C, const Context& ctx) const {
  const Context serial = ctx.serial();
  for_slabs<T>(V_, C.rows, ctx, [&](Range rows) {
    const Matrix<T> overlap(rows.size(), V_.cols, ctx.scratch());
    const Matrix<T> weights(rows.size(), V_.cols, ctx.scratch());
    multiply(C.row_range(rows), V_, overlap, serial);
    multiply(overlap, {S_, op}, weights, serial);
    add_product(-1, weights, adjoint(V_), C.row_range(rows), serial);
  });
}

template <Scalar T>
BlockReflector<T> ReflectorSequence<T>::make_block(Range cols, const Context& ctx) const {
  return {stored_.row_range({cols.begin, stored_.rows()}).col_range(cols), slice(tau_, cols), ctx};
}

template <Scalar T>
void ReflectorSequence<T>::detach(const Context& ctx) {
  const Index width = ReflectorTuning{}.block(stored_.rows());
  detached_.resize(ceil_div(std::ssize(tau_), width));
  ctx.quiet().parallel_chunks(std::ssize(tau_), width,
                              [&](Range cols) { detached_[cols.begin / width] = make_block(cols, ctx.serial()); });
}

template <Scalar T>
void ReflectorSequence<T>::apply_one_by_one(View<T> C, Op op, const Context& ctx) const {
  const Index k = std::ssize(tau_);
  for (Index step = 0; step < k; ++step) {
    ctx.checkpoint(ratio(step, k));
    const Index j = op == Op::none ? k - 1 - step : step;
    const std::span<const T> tail = stored_.matrix.col(j, j + 1);
    for (Index c = 0; c < C.cols; ++c) {
      const T weight = (op == Op::none ? tau_[j] : conjugate(tau_[j])) * (C(j, c) + dot(tail, C.col(c, j + 1)));
      C(j, c) -= weight;
      add_multiple(-weight, tail, C.col(c, j + 1));
    }
  }
}

template <Scalar T>
void ReflectorSequence<T>::apply(View<T> C, const Context& ctx, Op op) const {
  if (C.empty()) return;
  const Index k = std::ssize(tau_);
  const Index rows = stored_.rows();
  if (C.cols <= ReflectorTuning{}.unblocked_cols && detached_.empty() && stored_.op == Op::none)
    return apply_one_by_one(C.from(C.rows - rows, 0), op, ctx);
  // Few columns do not repay the set-up of wide blocks.
  const Index width = ReflectorTuning{}.block(detached_.empty() ? std::min(rows, 2 * C.cols) : rows);
  const Index blocks = ceil_div(k, width);
  const auto for_each_block = [&](const auto& reflect) {
    for (Index step = 0; step < blocks; ++step) {
      const Index b = op == Op::none ? blocks - 1 - step : step;
      const Range cols = chunk(k, width, b);
      const View<T> target = C.from(C.rows - rows + cols.begin, 0);
      const BlockReflector<T> made = detached_.empty() ? make_block(cols, ctx) : BlockReflector<T>();
      reflect(detached_.empty() ? made : detached_[b], target);
      ctx.checkpoint(ratio(step + 1, blocks) * (op == Op::none ? ratio(target.rows, rows) : 1));
    }
  };
  if constexpr (!is_single<T>) {
    if (Device* device = ctx.device_for(rows * C.cols)) {
      const Resident<T> resident(*device, C.from(C.rows - rows, 0));
      for_each_block(
          [&](const BlockReflector<T>& block, View<T>) { reflect_resident<T>(block.V(), block.S(), op, resident); });
      return resident.get(C.from(C.rows - rows, 0));
    }
  }
  for_each_block([&](const BlockReflector<T>& block, View<T> target) { block.apply_left(op, target, ctx); });
}

template <Scalar T>
void form_q(ConstView<T> stored, ConstSpan<T> tau, View<T> Q, const Context& ctx, const ReflectorTuning& tuning) {
  const Index k = std::ssize(tau);
  const auto start_as_identity = [&](Range cols) {
    for_column_blocks(Q.col_range(cols), ctx, [&](Range some) { fill(Q.col_range(some + cols.begin), 0); });
    for (Index j = cols.begin; j < cols.end; ++j) Q(j, j) = 1;
  };
  start_as_identity({k, Q.cols});

  // Going backwards, each reflector meets only the trailing block that later ones have filled.
  if (Q.rows <= tuning.unblocked_rows) {
    const Buffer<T> vector(Q.rows, ctx.scratch());
    for (Index j = k - 1; j >= 0; --j) {
      std::ranges::copy(stored.col(j, j), vector.begin());
      vector[0] = 1;
      start_as_identity({j, j + 1});
      reflect_left(vector, tau[j], Q.from(j, j));
    }
    return;
  }
  const Index width = tuning.block(Q.rows);
  for (Index b = ceil_div(k, width) - 1; b >= 0; --b) {
    const Range cols = chunk(k, width, b);
    const BlockReflector<T> block(stored.block({cols.begin, Q.rows}, cols), slice(tau, cols), ctx);
    start_as_identity(cols);
    block.apply_left(Op::none, Q.from(cols.begin, cols.begin), ctx);
    ctx.checkpoint(std::pow(ratio(k - cols.begin, k), 3));
  }
}

#define INSTANTIATE(T)                                                                 \
  template class ReflectorSequence<T>;                                                 \
  template Matrix<T> triangular_factor<T>(ConstView<T>, ConstSpan<T>, const Context&); \
  template class BlockReflector<T>;                                                    \
  template void form_q(ConstView<T>, ConstSpan<T>, View<T>, const Context&, const ReflectorTuning&);
INSTANTIATE(double)
INSTANTIATE(Complex)
INSTANTIATE(float)
#undef INSTANTIATE

}  // namespace eigenworks
