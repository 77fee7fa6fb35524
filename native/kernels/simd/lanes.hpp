#pragma once

#include "kernels/simd/vector.hpp"
#include "kernels/small.hpp"

namespace eigenworks::kernels {
namespace {

/// A matrix in each lane of a vector.
struct AllLanes {
  using Entry = Number;
  using Lanes = Vec;
  using Flags = Mask;

  static unsigned bits(Mask flags) {
#if defined(__AVX512DQ__) && EIGENWORKS_SIMD_WIDTH == 8
    return is_single<Number> ? _mm512_movepi32_mask((__m512i)flags) : _mm512_movepi64_mask((__m512i)flags);
#elif defined(__AVX2__) && EIGENWORKS_SIMD_WIDTH == 4
    return is_single<Number> ? _mm256_movemask_ps((__m256)flags) : _mm256_movemask_pd((__m256d)flags);
#else
    unsigned all = 0;
    unrolled<width>([&](auto i) { all |= flags[+i] != 0 ? 1U << i : 0; });
    return all;
#endif
  }
  static bool any(Mask flags) { return bits(flags) != 0; }
  static Vec size(Vec x) { return magnitude(x); }
  static Vec root(Vec x) {
#if defined(__AVX512F__) && EIGENWORKS_SIMD_WIDTH == 8
    if (is_single<Number>) return (Vec)_mm512_maskz_sqrt_ps(0xffff, (__m512)x);
    return (Vec)_mm512_maskz_sqrt_pd(0xff, (__m512d)x);
#elif defined(__AVX2__) && EIGENWORKS_SIMD_WIDTH == 4
    if (is_single<Number>) return (Vec)_mm256_sqrt_ps((__m256)x);
    return (Vec)_mm256_sqrt_pd((__m256d)x);
#else
    return generate([&](Index i) { return std::sqrt(x[i]); });
#endif
  }
  static Vec unit_scale(Vec x) {
    return (Vec)(OneLane<Number>::twice_the_bias - ((Mask)x & OneLane<Number>::exponent_field));
  }

  /// Lanes beyond `count` repeat the first.
  static Vec gather(const Number* first, Index step, Index count) {
    if (count == width) return generate([&](Index i) { return first[i * step]; });
    return generate([&](Index i) { return first[i < count ? i * step : 0]; });
  }
  static void scatter(Vec x, Number* first, Index step, Index count) {
    if (count == width) return unrolled<width>([&](auto i) { first[i * step] = x[+i]; });
    for (Index i = 0; i < count; ++i) first[i * step] = x[i];
  }
};

EIGENWORKS_KERNEL unsigned eigh_in_lanes(const LaneProblem<Number>& problem) { return Small<AllLanes>::eigh(problem); }
EIGENWORKS_KERNEL unsigned svd_in_lanes(const LaneProblem<Number>& problem) { return Small<AllLanes>::svd(problem); }
EIGENWORKS_KERNEL unsigned solve_in_lanes(const LaneProblem<Number>& problem) {
  return Small<AllLanes>::solve(problem);
}

constexpr LaneKernels<Number> lane_kernels{width, eigh_in_lanes, svd_in_lanes, solve_in_lanes};

}  // namespace
}  // namespace eigenworks::kernels
