#pragma once

#include <cstddef>

// Memory straight from the system. A fresh page costs a fault and a clearing, as much as a pass of arithmetic over it,
// so on Linux a few freed mappings are kept warm for the next request.
namespace eigenworks {

inline constexpr std::size_t huge_page = std::size_t{2} << 20;
inline constexpr std::size_t most_warm_bytes = std::size_t{16} << 20;

/// Uninitialized pages, huge ones where they fit. Throws std::bad_alloc, also if they would leave Node no room.
void* take_pages(std::size_t bytes);
void release_pages(void* memory, std::size_t bytes) noexcept;

/// Asks for huge pages where the system offers them: a fresh matrix then takes 512 times fewer page faults.
void prefer_huge_pages(void* memory, std::size_t bytes);

/// The bytes from `address` to the next multiple of `alignment`.
std::size_t distance_to_boundary(const void* address, std::size_t alignment);

/// Pages are kept warm only while one of these exists. The last returns them all to the system.
class WarmPagesLease {
 public:
  WarmPagesLease();
  ~WarmPagesLease();
  WarmPagesLease(const WarmPagesLease&) = delete;
  WarmPagesLease& operator=(const WarmPagesLease&) = delete;
};

std::size_t warm_bytes();

}  // namespace eigenworks
