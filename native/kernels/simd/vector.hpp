#pragma once

#include <utility>

#include "kernels/table.hpp"

#ifdef __AVX2__
#include <immintrin.h>
#endif

// This folder is compiled once per instruction set and precision. Everything in it has internal linkage and every
// kernel inlines all that it calls, so the linker has no function that it could take from the wrong set.
#define EIGENWORKS_KERNEL [[gnu::flatten]]

namespace eigenworks::kernels {
namespace {

#ifdef EIGENWORKS_SIMD_SINGLE
using Number = float;
#else
using Number = double;
#endif

/// Numbers per vector and per cache line, and vector registers.
constexpr Index width = EIGENWORKS_SIMD_WIDTH * sizeof(double) / sizeof(Number);
constexpr Index line_length = 64 / sizeof(Number);
constexpr Index registers = EIGENWORKS_SIMD_REGISTERS;

using Vec = Number __attribute__((vector_size(width * sizeof(Number))));
using Mask = decltype(Vec{} < Vec{});
// NOLINTNEXTLINE(modernize-use-using): Clang drops the alignment from an alias, and then emits aligned loads
typedef Number UnalignedVec __attribute__((vector_size(width * sizeof(Number)), aligned(alignof(Number)), may_alias));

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
    return Vec{static_cast<Number>(f(I))...};
  }(std::make_integer_sequence<Index, width>{});
}

inline Vec splat(Number x) {
  return generate([&](Index) { return x; });
}

inline Vec lane_numbers() {
  return generate([](Index i) { return static_cast<Number>(i); });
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

#if defined(__AVX512F__) && EIGENWORKS_SIMD_WIDTH == 8
inline auto masked_load(const double* x, Index count) { return _mm512_maskz_loadu_pd((1U << count) - 1, x); }
inline auto masked_load(const float* x, Index count) { return _mm512_maskz_loadu_ps((1U << count) - 1, x); }
inline void masked_store(double* x, Index count, __m512d v) { _mm512_mask_storeu_pd(x, (1U << count) - 1, v); }
inline void masked_store(float* x, Index count, __m512 v) { _mm512_mask_storeu_ps(x, (1U << count) - 1, v); }
#elif defined(__AVX2__) && EIGENWORKS_SIMD_WIDTH == 4
inline auto masked_load(const double* x, Index count) {
  return _mm256_maskload_pd(x, _mm256_cmpgt_epi64(_mm256_set1_epi64x(count), _mm256_setr_epi64x(0, 1, 2, 3)));
}
inline auto masked_load(const float* x, Index count) {
  const __m256i places = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
  return _mm256_maskload_ps(x, _mm256_cmpgt_epi32(_mm256_set1_epi32(static_cast<int>(count)), places));
}
#endif

/// Loads and stores a whole vector.
struct Whole {
  Vec load(const void* p) const { return kernels::load(p); }
  void store(void* p, Vec v) const { kernels::store(p, v); }
};

/// Loads and stores only the first `count` numbers; the other lanes read as zero and their memory is not touched.
struct Partial {
  Index count;

  Vec load(const void* p) const {
    const auto* x = static_cast<const Number*>(p);
#if (defined(__AVX512F__) && EIGENWORKS_SIMD_WIDTH == 8) || (defined(__AVX2__) && EIGENWORKS_SIMD_WIDTH == 4)
    return masked_load(x, count);
#else
    return generate([&](Index i) { return i < count ? x[i] : 0; });
#endif
  }

  void store(void* p, Vec v) const {
    auto* x = static_cast<Number*>(p);
#if defined(__AVX512F__) && EIGENWORKS_SIMD_WIDTH == 8
    masked_store(x, count, v);
#else
    // AVX2 has a masked store, but on AMD processors it is slower than this.
    unrolled<width>([&](auto i) {
      if (i < count) x[i] = v[+i];
    });
#endif
  }
};

/// `Whole` if `Count` numbers fill a vector, and otherwise a `Partial` of that many.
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
inline Number sum(Vec v) {
  if constexpr (Distance == 0) {
    return v[0];
  } else {
    return sum<Distance / 2>(v + exchange<Distance>(v));
  }
}

/// (even, odd, even, odd, …).
inline Vec alternate(Number even, Number odd) {
  return generate([&](Index i) { return i % 2 == 0 ? even : odd; });
}

/// A scalar, ready to multiply vectors of entries. Complex entries are interleaved.
template <class T>
struct Multiplier {
  Vec value;
  Multiplier() = default;
  explicit Multiplier(Number x) : value(splat(x)) {}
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
  Number value() const { return sum(total); }
  /// The vectors whose lanes add up to the parts of the value.
  void write_terms(Vec* terms) const { terms[0] = total; }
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
  void write_terms(Vec* terms) const {
    terms[0] = re;
    terms[1] = im * alternate(1, -1);
  }
};

}  // namespace
}  // namespace eigenworks::kernels
