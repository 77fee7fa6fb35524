#include "eigen/general/iteration/window.hpp"

#include "core/entrywise.hpp"
#include "dense/multiply.hpp"

namespace eigenworks {

template <Scalar T>
WindowTransform<T>::WindowTransform(Range window) : PendingTransform<T>(window), U_(identity_of<T>(window.size())) {}

template <Scalar T>
void WindowTransform<T>::apply_to_rows(View<T> A, const Context& ctx) const {
  const View<T> rows = A.row_range(this->window());
  if (A.cols > 0) multiply(adjoint(U_), copy_of(rows), rows, ctx.serial());
}

template <Scalar T>
void WindowTransform<T>::apply_to_columns(View<T> A, const Context& ctx) const {
  if (A.rows > 0) multiply_in_place(A.col_range(this->window()), U_, ctx.serial(), band_);
}

template <Scalar T>
void WindowTransform<T>::skip_zeros() {
  band_ = find_band<T>(U_);
}

template <Scalar T>
void apply_around(const PendingTransform<T>& left, const PendingTransform<T>& right, std::span<const View<T>> matrices,
                  std::span<const View<T>> bases, const Context& ctx) {
  struct Task {
    const PendingTransform<T>* transform;
    View<T> strip;
    bool rows;
  };
  std::vector<Task> tasks;
  const auto add = [&](const PendingTransform<T>& transform, View<T> A, bool rows) {
    const Index length = rows ? A.cols : A.rows;
    for (Index k = 0; k * update_strip < length; ++k) {
      const Range some = chunk(length, update_strip, k);
      tasks.push_back({&transform, rows ? A.col_range(some) : A.row_range(some), rows});
    }
  };
  for (std::size_t side = 0; side < matrices.size(); ++side) {
    add(left, matrices[side].from(0, left.window().end), true);
    add(right, matrices[side].row_range({0, right.window().begin}), false);
    add(side == 0 ? left : right, bases[side], false);
  }
  ctx.parallel_for(std::ssize(tasks), [&](Index k) {
    const auto [transform, strip, rows] = tasks[k];
    rows ? transform->apply_to_rows(strip, ctx) : transform->apply_to_columns(strip, ctx);
  });
}

#define INSTANTIATE(T)                                                                                         \
  template class WindowTransform<T>;                                                                           \
  template void apply_around(const PendingTransform<T>&, const PendingTransform<T>&, std::span<const View<T>>, \
                             std::span<const View<T>>, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
