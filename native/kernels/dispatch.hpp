#pragma once

#include <vector>

#include "kernels/table.hpp"

namespace eigenworks::kernels {

/// The kernel sets that this processor can run, slowest first.
std::vector<const Table*> supported();

/// The fastest of them, or the one that EIGENWORKS_SIMD names. Throws ERR_UNAVAILABLE if that one cannot run.
const Table& choose();

inline const Table& active() {
  static const Table& table = choose();
  return table;
}

}  // namespace eigenworks::kernels
