#pragma once

#include "kernels/simd/vector.hpp"

namespace eigenworks::kernels {
namespace {

/// The vectors of columns in a slab: as many as leave room for a bundle's weights in the registers.
template <class T>
constexpr Index slab_vectors = is_complex<T> ? registers / 16 : (registers == 32 ? 5 : 3);

/// One vector of entries, with real and imaginary parts apart so that no product needs a shuffle.
template <class T>
struct Split {
  Vec re{}, im{};

  void fetch(const Number* p) {
    re = load(p);
    if constexpr (is_complex<T>) im = load(p + slab_vectors<T> * width);
  }
  void put(Number* p) const {
    store(p, re);
    if constexpr (is_complex<T>) store(p + slab_vectors<T> * width, im);
  }
  /// Adds Sign·a·x, or with Conjugated Sign·conj(a)·x.
  template <int Sign, bool Conjugated = false>
  void add(T a, const Split& x) {
    const auto accumulate = [](bool plus, Vec& total, Vec p, Vec q) { total = plus ? total + p * q : total - p * q; };
    accumulate(Sign > 0, re, splat(std::real(a)), x.re);
    if constexpr (is_complex<T>) {
      accumulate(Sign > 0, im, splat(a.real()), x.im);
      accumulate((Sign > 0) == Conjugated, re, splat(a.imag()), x.im);
      accumulate((Sign > 0) != Conjugated, im, splat(a.imag()), x.re);
    }
  }
};

/// Z −= V·W with the weights W held in registers throughout: as fast as a matrix product, with no padding or packing.
template <class T>
EIGENWORKS_KERNEL void apply_bundle(const T* bundle, Index rows, Number* slab) {
  constexpr Index vectors = slab_vectors<T>;
  constexpr Index row_size = parts<T> * vectors * width;
  Split<T> w[bundle_size][vectors];
  Split<T> z[vectors];

#pragma GCC unroll 2
  for (Index i = 0; i < rows; ++i) {
    unrolled<vectors>([&](auto c) { z[c].fetch(slab + i * row_size + c * width); });
    unrolled<bundle_size>([&](auto h) {
      unrolled<vectors>([&](auto c) { w[h][c].template add<1, true>(bundle[i * bundle_size + h], z[c]); });
    });
  }

  // The last reflector acts first, so each earlier one's weight is corrected for the later ones.
  const T* square = bundle + rows * bundle_size;
  unrolled<bundle_size>([&](auto back) {
    constexpr Index h = bundle_size - 1 - back;
    unrolled<vectors>([&](auto c) {
      unrolled<back>([&](auto k) { w[h][c].template add<-1>(square[h * bundle_size + h + 1 + k], w[h + 1 + k][c]); });
      Split<T> weight;
      weight.template add<1>(square[h * bundle_size + h], w[h][c]);
      w[h][c] = weight;
    });
  });

#pragma GCC unroll 2
  for (Index i = 0; i < rows; ++i) {
    unrolled<vectors>([&](auto c) { z[c].fetch(slab + i * row_size + c * width); });
    unrolled<bundle_size>([&](auto h) {
      unrolled<vectors>([&](auto c) { z[c].template add<-1>(bundle[i * bundle_size + h], w[h][c]); });
    });
    unrolled<vectors>([&](auto c) { z[c].put(slab + i * row_size + c * width); });
  }
}

}  // namespace
}  // namespace eigenworks::kernels
