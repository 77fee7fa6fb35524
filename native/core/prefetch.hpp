#pragma once

namespace eigenworks {

enum class Cache : char { second = 2, first = 3 };

/// Asks for the line at `address`, which need not be valid.
template <Cache Level = Cache::first>
[[gnu::always_inline]] inline void prefetch(const void* address) {
  __builtin_prefetch(address, 0, static_cast<int>(Level));
  // GCC drops the calls to a function that does nothing but prefetch.
  asm volatile("");
}

}  // namespace eigenworks
