#include "dense/transforms/chase_reflectors.hpp"

#include "kernels/dispatch.hpp"

namespace eigenworks {

using kernels::bundle_size;

template <Scalar T>
ChaseReflectors<T>::ChaseReflectors(ChasePlan plan, const Context& ctx)
    : plan_(plan),
      height_(plan.band + bundle_size - 1),
      bundle_entries_((height_ + bundle_size) * bundle_size),
      first_bundle_{0} {
  for (Index sweep = 0; sweep < plan.sweeps(); sweep += bundle_size)
    first_bundle_.push_back(first_bundle_.back() + plan.steps(sweep));
  storage_ = Buffer<T>(first_bundle_.back() * bundle_entries_);
  ctx.quiet().parallel_chunks(std::ssize(storage_), Index{1} << 18,
                              [&](Range some) { std::ranges::fill(slice(storage_, some), T(0)); });
}

template <Scalar T>
void ChaseReflectors<T>::record(Index sweep, Index t, std::span<const T> v, T tau) {
  const Index h = sweep % bundle_size;
  T* column = bundle(sweep / bundle_size, t) + h;
  for (Index i = 0; i < std::ssize(v); ++i) column[(h + i) * bundle_size] = v[i];
  column[(height_ + h) * bundle_size] = tau;
}

template <Scalar T>
void ChaseReflectors<T>::find_overlaps(Index group) const {
  for (Index t = 0; t < steps_of(group); ++t) {
    T* V = bundle(group, t);
    T sums[bundle_size][bundle_size] = {};
    for (const T* row = V; row < V + height_ * bundle_size; row += bundle_size) {
#pragma GCC unroll 4
      for (Index h = 0; h < bundle_size; ++h) {
#pragma GCC unroll 4
        for (Index k = h + 1; k < bundle_size; ++k) sums[h][k] += conjugate(row[h]) * row[k];
      }
    }
    for (Index h = 0; h < bundle_size; ++h) {
      for (Index k = h + 1; k < bundle_size; ++k) V[(height_ + h) * bundle_size + k] = sums[h][k];
    }
  }
}

template <Scalar T>
void ChaseReflectors<T>::apply_to_columns(View<T> Z, const Context& ctx) const {
  const kernels::DenseKernels<T>& kernel = kernels::active().dense<T>();
  const Index cols = kernel.slab_cols;
  const Index row_size = parts<T> * cols;
  const Index slabs = ceil_div(Z.cols, cols);
  // The last bundles extend below the matrix, into rows of zeros.
  const Index slab_size = (Z.rows + height_) * row_size;
  const Buffer<Real<T>> packed(slabs * slab_size, Real<T>(0));
  const auto for_each_part = [&](const auto& visit) {
    for (Index s = 0; s < slabs; ++s) {
      const View<Real<T>> source = as_real(Z.col_range(chunk(Z.cols, cols, s)));
      for (Index i = 0; i < source.rows; ++i) {
        for (Index j = 0; j < source.cols; ++j) visit(source(i, j), packed[s * slab_size + i * cols + j]);
      }
    }
  };
  for_each_part([](Real<T> entry, Real<T>& place) { place = entry; });

  // Later sweeps act first. Within a batch of them, all the reflectors of one step may go before those of the next,
  // and then share their rows of Z in the first-level cache.
  constexpr Index batch = 8;
  for (Index b = ceil_div(groups(), batch) - 1; b >= 0; --b) {
    ctx.checkpoint();
    const Range some = chunk(groups(), batch, b);
    for (Index t = 0; t < steps_of(some.begin); ++t) {
      for (Index s = 0; s < slabs; ++s) {
        for (Index group = some.end - 1; group >= some.begin; --group) {
          if (t >= steps_of(group)) continue;
          const Index top = plan_.rows(group * bundle_size, t).begin;
          kernel.apply_bundle(bundle(group, t), height_, &packed[s * slab_size + top * row_size]);
        }
      }
    }
  }
  for_each_part([](Real<T>& entry, Real<T> place) { entry = place; });
}

template <Scalar T>
void ChaseReflectors<T>::apply(View<T> Z, const Context& ctx) {
  if (empty() || Z.empty()) return;
  ctx.parallel_for(groups(), [&](Index group) { find_overlaps(group); });
  constexpr Index slabs_per_task = 8;
  const Index cols = kernels::active().dense<T>().slab_cols;
  const Index tasks = round_up(ceil_div(Z.cols, slabs_per_task * cols), ctx.threads());
  ctx.parallel_chunks(tasks, 1,
                      [&](Range task) { apply_to_columns(Z.col_range(share(Z.cols, tasks, task.begin, cols)), ctx); });
}

template class ChaseReflectors<double>;
template class ChaseReflectors<Complex>;
template class ChaseReflectors<float>;

}  // namespace eigenworks
