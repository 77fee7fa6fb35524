#pragma once

#include <cstring>

#include "kernels/simd/vector.hpp"

namespace eigenworks::kernels {
namespace {

EIGENWORKS_KERNEL void centre_sample(Index n, const float* x, const double* centre, const double* weight, float* y) {
  constexpr Index count = EIGENWORKS_SIMD_WIDTH;
  using Doubles = double __attribute__((vector_size(count * sizeof(double))));
  using Floats = float __attribute__((vector_size(count * sizeof(float))));
  Index k = 0;
  for (; k + count <= n; k += count) {
    Floats entries;
    Doubles c, w;
    std::memcpy(&entries, x + k, sizeof entries);
    std::memcpy(&c, centre + k, sizeof c);
    std::memcpy(&w, weight + k, sizeof w);
    entries = __builtin_convertvector((__builtin_convertvector(entries, Doubles) - c) * w, Floats);
    std::memcpy(y + k, &entries, sizeof entries);
  }
  for (; k < n; ++k) y[k] = static_cast<float>((x[k] - centre[k]) * weight[k]);
}

}  // namespace
}  // namespace eigenworks::kernels
