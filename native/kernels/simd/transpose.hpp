#pragma once

#include "kernels/simd/vector.hpp"

namespace eigenworks::kernels {
namespace {

/// In blocks of `Distance` lanes, the odd ones of `upper` change places with the even ones of `lower`.
template <Index Distance>
inline void exchange_blocks(Vec& upper, Vec& lower) {
  [&]<Index... I>(std::integer_sequence<Index, I...>) {
    const Vec a = upper, b = lower;
    upper = __builtin_shufflevector(a, b, ((I & Distance) != 0 ? width + I - Distance : I)...);
    lower = __builtin_shufflevector(a, b, ((I & Distance) != 0 ? width + I : I + Distance)...);
  }(std::make_integer_sequence<Index, width>{});
}

/// Transposes a square of entries, each of `Parts` numbers, by exchanging ever smaller blocks across the diagonal.
template <Index Parts = 1, Index Distance = width / 2>
inline void transpose(Vec (&v)[width / Parts]) {
  constexpr Index apart = Distance / Parts;
  unrolled<width / Parts>([&](auto r) {
    if constexpr (apart > 0 && (r & apart) == 0) exchange_blocks<Distance>(v[r], v[r + apart]);
  });
  if constexpr (apart > 1) transpose<Parts, Distance / 2>(v);
}

template <class T>
EIGENWORKS_KERNEL void copy_transposed(Operand<T> from, View<T> to) {
  const View<const T> M = from.matrix;
  // Strips of the source's columns, so that both sides move in whole cache lines.
  constexpr Index strip = 32;
  constexpr Index side = width / parts<T>;
  const bool conjugates = from.op == Op::adjoint;
  const Vec signs = alternate(1, conjugates ? -1 : 1);
  const auto entry = [&](Index i, Index j) { return conjugates ? conjugate(M(j, i)) : M(j, i); };
  for (Index top = 0; top < to.rows; top += strip) {
    const Index bottom = std::min(to.rows, top + strip);
    Index j = 0;
    for (; j + side <= to.cols; j += side) {
      Index i = top;
      for (; i + side <= bottom; i += side) {
        Vec v[side];
        unrolled<side>([&](auto r) { v[r] = load(&M(j, i + r)); });
        transpose<parts<T>>(v);
        unrolled<side>([&](auto c) { store(&to(i, j + c), is_complex<T> ? v[c] * signs : v[c]); });
      }
      for (; i < bottom; ++i) unrolled<side>([&](auto c) { to(i, j + c) = entry(i, j + c); });
    }
    for (; j < to.cols; ++j) {
      for (Index i = top; i < bottom; ++i) to(i, j) = entry(i, j);
    }
  }
}

}  // namespace
}  // namespace eigenworks::kernels
