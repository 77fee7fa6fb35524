#pragma once

#include <cstdint>

#include "core/choices.hpp"
#include "iterative/hermitian/monitor.hpp"
#include "iterative/hermitian/tuning.hpp"

namespace eigenworks {

enum class TruncatedMethod { randomized, block_krylov, lanczos, block_lanczos, subspace, trace_min, davidson, nystrom };
constexpr auto choices_of(TruncatedMethod) {
  return choices("TruncatedMethod", "randomized", "block-krylov", "lanczos", "block-lanczos", "subspace", "trace-min",
                 "davidson", "nystrom");
}

/// Of trace minimization: polynomial steps at first, shifts by the Ritz values later, or both.
enum class Acceleration { none, chebyshev, ritz_shifts, both };
constexpr auto choices_of(Acceleration) { return choices("Acceleration", "none", "chebyshev", "ritz-shifts", "both"); }
constexpr bool includes(Acceleration chosen, Acceleration one) { return chosen == one || chosen == Acceleration::both; }

/// Of Davidson's method.
enum class Correction { diagonal, jacobi_davidson, incomplete };
constexpr auto choices_of(Correction) { return choices("Correction", "diagonal", "jacobi-davidson", "incomplete"); }

struct TruncatedOptions {
  Index k = 1;
  TruncatedMethod method = TruncatedMethod::block_lanczos;
  Stopping stopping;
  Index oversample = 10;
  std::uint64_t seed = 0;
  Acceleration acceleration = Acceleration::both;
  Correction correction = Correction::diagonal;
  IterativeTuning tuning;
  /// Whether Lanczos finds the largest singular values by Golub and Kahan's form, and not on AᴴA.
  bool bidiagonalizes = false;
  /// Whether the caller has left the method and the width of its block open.
  bool chooses_block = false;
};

}  // namespace eigenworks
