#pragma once

#include "kernels/simd/vector.hpp"

namespace eigenworks::kernels {
namespace {

/// pole − λ. The difference of squares is taken as a product, which keeps it accurate.
inline Vec distance(Vec d, bool squared, SecularPoint at) {
  return squared ? (d - at.origin) * (d + at.origin) - at.offset : (d - at.origin) - at.offset;
}

/// 1 in the lanes that `part` leaves out, so that nothing is divided by zero there.
inline Vec as_divisor(Vec v, Whole /*part*/) { return v; }
inline Vec as_divisor(Vec v, Partial part) { return lane_numbers() < static_cast<double>(part.count) ? v : splat(1); }

EIGENWORKS_KERNEL SecularSums secular_sums(Poles poles, const double* w, SecularPoint at) {
  Vec value{};
  Vec slope{};
  for_vectors<double>(0, poles.count, [&](Index j, auto part) {
    const Vec inverse = 1 / as_divisor(distance(part.load(poles.d + j), poles.squared, at), part);
    const Vec term = part.load(w + j) * inverse;
    value += term;
    slope += term * inverse;
  });
  return {sum(value), sum(slope)};
}

EIGENWORKS_KERNEL void secular_vector(Poles poles, const double* z, SecularPoint at, double* out) {
  for_vectors<double>(0, poles.count, [&](Index j, auto part) {
    part.store(out + j, part.load(z + j) / distance(part.load(poles.d + j), poles.squared, at));
  });
}

/// Pairing root i with pole i makes the running product telescope, so it neither overflows nor underflows.
EIGENWORKS_KERNEL void secular_weights(Poles poles, const SecularPoint* roots, Range some, double* out) {
  for_vectors<double>(some.begin, some.end, [&](Index j, auto part) {
    const Vec d = part.load(poles.d + j);
    Vec product = splat(1);
    for (Index i = 0; i < poles.count; ++i) {
      const Vec gap = distance(d, poles.squared, {poles.d[i], 0});
      product *= distance(d, poles.squared, roots[i]) / (gap == 0 ? splat(-1) : gap);
    }
    part.store(out + j, product);
  });
}

}  // namespace
}  // namespace eigenworks::kernels
