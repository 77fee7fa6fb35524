#pragma once

#include "kernels/simd/vector.hpp"

// X·U = B for a small triangle. A tile of X takes the columns before it as a product's tile would, and is then solved
// within the registers.

namespace eigenworks::kernels {
namespace {

/// Vectors of entries, each beside i times itself, so that multiplying by a complex number takes no shuffle.
template <class T, Index Count>
struct Multiplicands {
  Vec plain[Count], turned[is_complex<T> ? Count : 1];

  explicit Multiplicands(const Vec (&x)[Count]) {
    unrolled<Count>([&](auto r) {
      plain[r] = x[r];
      if constexpr (is_complex<T>) turned[r] = exchange<1>(x[r]) * alternate(-1, 1);
    });
  }

  void add_times(T factor, Vec (&totals)[Count]) const {
    unrolled<Count>([&](auto r) { totals[r] += splat(std::real(factor)) * plain[r]; });
    if constexpr (is_complex<T>) unrolled<Count>([&](auto r) { totals[r] += splat(factor.imag()) * turned[r]; });
  }
};

template <Index Vectors, class T, class Part>
inline void substitute_rows(View<const T> U, T* first, Index stride, Part part) {
  constexpr Index entries = width / parts<T>;
  const auto fetch = [&](Index j, Vec(&x)[Vectors]) {
    unrolled<Vectors>([&](auto r) { x[r] = part.load(first + j * stride + r * entries); });
  };
  for_groups<4>(U.cols, [&](Index j, auto count) {
    Vec tile[+count][Vectors];
    unrolled<count>([&](auto c) { fetch(j + c, tile[c]); });
    for (Index k = 0; k < j; ++k) {
      Vec x[Vectors];
      fetch(k, x);
      const Multiplicands<T, Vectors> known(x);
      unrolled<count>([&](auto c) { known.add_times(U(k, j + c), tile[c]); });
    }
    unrolled<count>([&](auto c) {
      Vec x[Vectors] = {};
      Multiplicands<T, Vectors>(tile[c]).add_times(U(j + c, j + c), x);
      unrolled<Vectors>([&](auto r) { part.store(first + (j + c) * stride + r * entries, x[r]); });
      const Multiplicands<T, Vectors> known(x);
      unrolled<count - 1 - c>([&](auto later) { known.add_times(U(j + c, j + c + 1 + later), tile[c + 1 + later]); });
    });
  });
}

template <class T>
EIGENWORKS_KERNEL void substitute(View<const T> U, View<T> X) {
  constexpr Index vectors = is_complex<T> ? 2 : 3;
  constexpr Index height = vectors * width / parts<T>;
  Index i = 0;
  for (; i + height <= X.rows; i += height) substitute_rows<vectors>(U, X.data + i, X.stride, Whole{});
  for_vectors<T>(i, X.rows, [&](Index row, auto part) { substitute_rows<1>(U, X.data + row, X.stride, part); });
}

}  // namespace
}  // namespace eigenworks::kernels
