#pragma once

#include <cstdint>

#include "core/view.hpp"

namespace eigenworks {

/// Copies a caller's indices, and says whether all are in [0, max] and, if asked, in order. It is the copy that is
/// checked, while it is still in cache, since another thread may be writing to the original.
inline bool copy_indices(std::span<const std::int32_t> from, std::span<std::int32_t> to, std::int32_t max,
                         bool ascending) {
  constexpr Index piece = 4096;
  const Index count = std::ssize(to);
  int faults = 0;
  for (Index p = 0; p * piece < count; ++p) {
    const Range some = chunk(count, piece, p);
    std::ranges::copy(slice(from, some), to.begin() + some.begin);
    for (const std::int32_t index : slice(to, some)) faults |= (index < 0) | (index > max);
    if (!ascending) continue;
    for (Index k = std::max<Index>(1, some.begin); k < some.end; ++k) faults |= to[k] < to[k - 1];
  }
  return faults == 0;
}

}  // namespace eigenworks
