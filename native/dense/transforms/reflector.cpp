#include "dense/transforms/reflector.hpp"

#include "core/entrywise.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

/// Up to this length, plain loops have finished before the SIMD kernels have begun.
constexpr Index short_reflector = 5;

/// x ← x − tau·v·(vᴴx) for the entries x[0], x[step], …, or the same with v conjugated.
template <bool conjugated, class T>
void reflect_short(std::span<const T> v, T tau, T* x, Index step) {
  const Index length = std::min(std::ssize(v), short_reflector);
  const auto entry = [&](Index i) { return conjugated ? conjugate(v[i]) : v[i]; };
  T weight = 0;
  for (Index i = 0; i < length; ++i) weight += conjugate(entry(i)) * x[i * step];
  weight *= tau;
  for (Index i = 0; i < length; ++i) x[i * step] -= weight * entry(i);
}

template <class T>
void reflect_short_hermitian(std::span<const T> v, T tau, View<T> A, std::span<T> w) {
  const Index n = std::min(A.rows, short_reflector);
  for (Index j = 0; j < n; ++j) {
    w[j] += std::real(A(j, j)) * v[j];
    for (Index i = j + 1; i < n; ++i) {
      w[i] += A(i, j) * v[j];
      w[j] += conjugate(A(i, j)) * v[i];
    }
  }
  complete_hermitian_update(v, tau, w);
  for (Index j = 0; j < n; ++j) {
    for (Index i = j; i < n; ++i) A(i, j) += v[i] * conjugate(w[j]) + w[i] * conjugate(v[j]);
  }
}

}  // namespace

template <Scalar T>
Reflector<T> make_reflector(std::span<T> x) {
  const std::span<T> tail = x.subspan(1);
  double tail_squares = norm_squared(tail);
  double factor = 1;
  if (const double squares = abs_squared(x[0]) + tail_squares;
      !(squares > smallest_divisor<T> && squares < largest_safe<T>)) {
    factor = unit_scale<T>(largest_part(x));
    scale(x, factor);
    tail_squares = norm_squared(tail);
  }
  const T alpha = x[0];
  x[0] = 1;
  if (tail_squares == 0 && std::imag(alpha) == 0) return {0, std::real(alpha) / factor};

  // The sign opposite to alpha's keeps alpha − beta free of cancellation.
  const Real<T> beta = -std::copysign(std::sqrt(abs_squared(alpha) + tail_squares), std::real(alpha));
  const T pivot = alpha - beta;
  scale(tail, is_complex<T> ? conjugate(pivot) / abs_squared(pivot) : T(1 / std::real(pivot)));
  return {-pivot / beta, beta / factor};
}

template <Scalar T>
void complete_hermitian_update(ConstSpan<T> v, T tau, std::span<T> w) {
  const Real<T> along_v = abs_squared(tau) * std::real(dot(v, w)) / 2;
  for (std::size_t i = 0; i < w.size(); ++i) w[i] = along_v * v[i] - tau * w[i];
}

template <Scalar T>
void reflect_hermitian(ConstSpan<T> v, T tau, View<T> A, std::span<T> w) {
  if (tau == T(0)) return;
  std::ranges::fill(w, T(0));
  if (A.rows <= short_reflector) return reflect_short_hermitian(v, tau, A, w);
  add_hermitian_columns(A, v, w);
  complete_hermitian_update(v, tau, w);
  add_two_outers<T>({A, v.data(), w.data(), w.data(), v.data(), true});
}

template <Scalar T>
void reflect_left(ConstSpan<T> v, T tau, View<T> C) {
  if (tau == T(0)) return;
  if (std::max(C.rows, C.cols) <= short_reflector) {
    for (Index j = 0; j < C.cols; ++j) reflect_short<false>(v.first(C.rows), tau, C.col(j).data(), 1);
    return;
  }
  // Few enough columns at a time to be still in cache for the update.
  constexpr Index max_width = 64;
  const Index width = C.rows * parts<T> <= 64 ? max_width : 8;
  StackBuffer<T, max_width> scratch;
  for (Index j = 0; j < C.cols; j += width) {
    const View<T> block = C.col_range({j, std::min(C.cols, j + width)});
    const std::span<T> w = scratch.first(block.cols);
    dot_columns(block, v, w);
    scale(w, -conjugate(tau));
    add_outer(block, v, w);
  }
}

template <Scalar T>
void reflect_right(ConstSpan<T> v, T tau, View<T> C) {
  if (tau == T(0)) return;
  if (std::max(C.rows, C.cols) <= short_reflector) {
    for (Index i = 0; i < C.rows; ++i) reflect_short<true>(v.first(C.cols), tau, C.data + i, C.stride);
    return;
  }
  constexpr Index height = 256;
  StackBuffer<T, height> scratch;
  for (Index i = 0; i < C.rows; i += height) {
    const View<T> block = C.row_range({i, std::min(C.rows, i + height)});
    const std::span<T> w = scratch.first(block.rows);
    std::ranges::fill(w, T(0));
    add_columns(block, v, w);
    scale(w, -tau);
    add_outer(block, w, v);
  }
}

#define INSTANTIATE(T)                                                     \
  template Reflector<T> make_reflector(std::span<T>);                      \
  template void reflect_hermitian(ConstSpan<T>, T, View<T>, std::span<T>); \
  template void complete_hermitian_update(ConstSpan<T>, T, std::span<T>);  \
  template void reflect_left(ConstSpan<T>, T, View<T>);                    \
  template void reflect_right(ConstSpan<T>, T, View<T>);
INSTANTIATE(double)
INSTANTIATE(Complex)
INSTANTIATE(float)
#undef INSTANTIATE

}  // namespace eigenworks
