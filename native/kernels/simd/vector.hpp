#pragma once

#include <utility>

#include "kernels/table.hpp"

#ifdef __AVX2__
#include <immintrin.h>
#endif

// This folder is compiled once per instruction set. Everything in it has internal linkage and every kernel inlines
// all that it calls, so the linker has no function that it could take from the wrong set.
#define EIGENWORKS_KERNEL [[gnu::flatten]]

namespace eigenworks::kernels {
namespace {

/// Doubles per vector, and vector registers.
constexpr Index width = EIGENWORKS_SIMD_WIDTH;
constexpr Index registers = EIGENWORKS_SIMD_REGISTERS;

using Vec = double __attribute__((vector_size(width * sizeof(double))));
using Mask = decltype(Vec{} < Vec{});
// NOLINTNEXTLINE(modernize-use-using): Clang drops the alignment from an alias, and then emits aligned loads
typedef double UnalignedVec __attribute__((vector_size(width * sizeof(double)), aligned(alignof(double)), may_alias));

/// f(0), …, f(N − 1) with constant indices, which lets arrays of vectors live in registers.
template <Index N, class F>
inline void unrolled(const F& f) {
  [&]<Index... I>(std::integer_sequence<Index, I...>) {
    (f(std::integral_constant<Index, I>{}), ...);
  }(std::make_integer_sequence<Index, N>{});
}

/// The vector whose lane i is f(i).
template <class F>
inline Vec generate(const F& f) {
  return [&]<Index... I>(std::integer_sequence<Index, I...>) {
    return Vec{f(I)...};
  }(std::make_integer_sequence<Index, width>{});
}

inline Vec splat(double x) {
  return generate([&](Index) { return x; });
}

inline Vec lane_numbers() {
  return generate([](Index i) { return static_cast<double>(i); });
}

inline Vec magnitude(Vec v) { return (Vec)((Mask)v & ~(Mask)splat(-0.0)); }

inline Vec load(const void* p) { return *static_cast<const UnalignedVec*>(p); }
inline void store(void* p, Vec v) { *static_cast<UnalignedVec*>(p) = v; }

/// Keeps a vector that is used twice in its register. On x86 the compiler would load it again for each use.
inline Vec held(Vec v) {
#if (defined(__AVX512F__) && EIGENWORKS_SIMD_WIDTH == 8) || (defined(__AVX2__) && EIGENWORKS_SIMD_WIDTH == 4)
  asm("" : "+v"(v));
#endif
  return v;
}

/// Loads and stores a whole vector.
struct Whole {
  Vec load(const void* p) const { return kernels::load(p); }
  void store(void* p, Vec v) const { kernels::store(p, v); }
};

/// Loads and stores only the first `count` doubles; the other lanes read as zero and their memory is not touched.
struct Partial {
  Index count;

  Vec load(const void* p) const {
    const auto* x = static_cast<const double*>(p);
#if defined(__AVX512F__) && EIGENWORKS_SIMD_WIDTH == 8
    return _mm512_maskz_loadu_pd(static_cast<__mmask8>((1U << count) - 1), x);
#elif defined(__AVX2__) && EIGENWORKS_SIMD_WIDTH == 4
    return _mm256_maskload_pd(x, _mm256_cmpgt_epi64(_mm256_set1_epi64x(count), _mm256_setr_epi64x(0, 1, 2, 3)));
#else
    return generate([&](Index i) { return i < count ? x[i] : 0.0; });
#endif
  }

  void store(void* p, Vec v) const {
    auto* x = static_cast<double*>(p);
#if defined(__AVX512F__) && EIGENWORKS_SIMD_WIDTH == 8
    _mm512_mask_storeu_pd(x, static_cast<__mmask8>((1U << count) - 1), v);
#else
    // AVX2 has a masked store, but on AMD processors it is slower than this.
    unrolled<width>([&](auto i) {
      if (i < count) x[i] = v[+i];
    });
#endif
  }
};

/// `Whole` if `Count` doubles fill a vector, and otherwise a `Partial` of that many.
template <Index Count>
inline auto part_of() {
  if constexpr (Count >= width) {
    return Whole{};
  } else {
    return Partial{Count};
  }
}

/// Calls body(i, part) for each vector of entries i, i + 1, … in [begin, end); `part` loads and stores it.
template <class T, class Body>
inline void for_vectors(Index begin, Index end, const Body& body) {
  constexpr Index entries = width / parts<T>;
  Index i = begin;
  for (; i + entries <= end; i += entries) body(i, Whole{});
  if (i < end) body(i, Partial{(end - i) * parts<T>});
}

/// Calls body(j, count) over [0, n), with `count` a constant: Group while that many remain, then half of it, and so on.
template <Index Group, class Body>
inline void for_groups(Index n, const Body& body, Index j = 0) {
  for (; j + Group <= n; j += Group) body(j, std::integral_constant<Index, Group>{});
  if constexpr (Group > 1) for_groups<Group / 2>(n, body, j);
}

/// Lane i takes lane i xor Distance.
template <Index Distance>
inline Vec exchange(Vec v) {
  return [&]<Index... I>(std::integer_sequence<Index, I...>) {
    return __builtin_shufflevector(v, v, (I ^ Distance)...);
  }(std::make_integer_sequence<Index, width>{});
}

template <Index Distance = width / 2>
inline double sum(Vec v) {
  if constexpr (Distance == 0) {
    return v[0];
  } else {
    return sum<Distance / 2>(v + exchange<Distance>(v));
  }
}

/// (even, odd, even, odd, …).
inline Vec alternate(double even, double odd) {
  return generate([&](Index i) { return i % 2 == 0 ? even : odd; });
}

/// A scalar, ready to multiply vectors of entries. Complex entries are interleaved.
template <class T>
struct Multiplier {
  Vec value;
  Multiplier() = default;
  explicit Multiplier(double x) : value(splat(x)) {}
  Vec add_times(Vec total, Vec v) const { return total + value * v; }
};

template <>
struct Multiplier<Complex> {
  Vec re, im;
  Multiplier() = default;
  explicit Multiplier(Complex z) : re(splat(z.real())), im(alternate(-z.imag(), z.imag())) {}
  Vec add_times(Vec total, Vec v) const { return total + re * v + im * exchange<1>(v); }
};

/// A running sum of conj(a)·x.
template <class T>
struct DotSum {
  Vec total{};
  void add(Vec a, Vec x) { total += a * x; }
  void operator+=(const DotSum& other) { total += other.total; }
  double value() const { return sum(total); }
};

template <>
struct DotSum<Complex> {
  Vec re{}, im{};
  void add(Vec a, Vec x) {
    re += a * x;
    im += a * exchange<1>(x);
  }
  void operator+=(const DotSum& other) {
    re += other.re;
    im += other.im;
  }
  Complex value() const { return {sum(re), sum(im * alternate(1, -1))}; }
};

}  // namespace
}  // namespace eigenworks::kernels
