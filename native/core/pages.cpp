#include "core/pages.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <mutex>
#include <new>
#include <span>

#include "core/process_limits.hpp"

#ifdef _WIN32
#include <windows.h>
#else
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace eigenworks {
namespace {

using Mapping = std::span<std::byte>;

void* map(std::size_t bytes) {
#ifdef _WIN32
  return VirtualAlloc(nullptr, bytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
#else
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
  return memory == MAP_FAILED ? nullptr : memory;
#endif
}

void unmap(Mapping mapping) {
#ifdef _WIN32
  VirtualFree(mapping.data(), 0, MEM_RELEASE);
#else
  munmap(mapping.data(), mapping.size());
#endif
}

#ifdef __linux__
constexpr bool can_remap = true;
#else
constexpr bool can_remap = false;
#endif

/// The same pages as a mapping of another size. Null if that fails, and they are then gone.
void* remap(Mapping mapping, std::size_t bytes) {
  if (mapping.size() == bytes) return mapping.data();
#ifdef __linux__
  if (void* moved = mremap(mapping.data(), mapping.size(), bytes, MREMAP_MAYMOVE); moved != MAP_FAILED) return moved;
#endif
  unmap(mapping);
  return nullptr;
}

/// Freed mappings, oldest first.
class WarmPool {
 public:
  /// The mapping nearest in size, or an empty one. What that lacks is freed from the others, so that keeping them does
  /// not raise a job's peak.
  Mapping take(std::size_t bytes) {
    constexpr std::size_t most_shrinkage = 4;
    const std::scoped_lock lock(mutex_);
    const std::span<Mapping> all = std::span(kept_).first(count_);
    const auto nearest = std::ranges::min_element(
        all, {}, [&](Mapping m) { return std::max(m.size(), bytes) - std::min(m.size(), bytes); });
    if (nearest == all.end() || nearest->size() / most_shrinkage > bytes) return {};
    const Mapping found = remove(nearest - all.begin());
    shrink_to(bytes_ - std::min(bytes_, bytes - std::min(bytes, found.size())));
    return found;
  }

  bool keep(Mapping mapping) {
    const std::scoped_lock lock(mutex_);
    if (leases_ == 0 || mapping.size() > most_warm_bytes) return false;
    shrink_to(most_warm_bytes - mapping.size());
    if (count_ == kept_.size()) unmap(remove(0));
    kept_[count_++] = mapping;
    bytes_ += mapping.size();
    return true;
  }

  void add_leases(int change) {
    const std::scoped_lock lock(mutex_);
    leases_ += change;
    if (leases_ == 0) shrink_to(0);
  }

  void clear() {
    const std::scoped_lock lock(mutex_);
    shrink_to(0);
  }

  std::size_t bytes() {
    const std::scoped_lock lock(mutex_);
    return bytes_;
  }

 private:
  Mapping remove(std::ptrdiff_t place) {
    const Mapping removed = kept_[place];
    std::copy(kept_.begin() + place + 1, kept_.begin() + count_--, kept_.begin() + place);
    bytes_ -= removed.size();
    return removed;
  }

  void shrink_to(std::size_t limit) {
    while (bytes_ > limit) unmap(remove(0));
  }

  std::mutex mutex_;
  std::array<Mapping, 32> kept_{};
  std::size_t count_ = 0, bytes_ = 0;
  int leases_ = 0;
};

/// Never destroyed, since idle threads outlive main().
WarmPool& pool() {
  alignas(WarmPool) static std::byte room[sizeof(WarmPool)];
  static auto* const made = new (room) WarmPool;
  return *made;
}

}  // namespace

void* take_pages(std::size_t bytes) {
  if (bytes >= huge_page && !can_spare_memory(bytes)) {
    pool().clear();
    if (!can_spare_memory(bytes)) throw std::bad_alloc();
  }
  const Mapping warm = pool().take(bytes);
  void* memory = warm.empty() ? nullptr : remap(warm, bytes);
  if (memory == nullptr) memory = map(bytes);
  if (memory == nullptr) throw std::bad_alloc();
  // For the whole of it: advice for a part would split the mapping, which could then not be resized.
  prefer_huge_pages(memory, bytes);
  return memory;
}

void release_pages(void* memory, std::size_t bytes) noexcept {
  const Mapping mapping(static_cast<std::byte*>(memory), bytes);
  if (!can_remap || !pool().keep(mapping)) unmap(mapping);
}

void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef __linux__
  if (bytes < huge_page) return;
  const std::size_t skipped = distance_to_boundary(memory, static_cast<std::size_t>(sysconf(_SC_PAGESIZE)));
  madvise(static_cast<char*>(memory) + skipped, bytes - skipped, MADV_HUGEPAGE);  // only advice: it may be refused
#endif
}

std::size_t distance_to_boundary(const void* address, std::size_t alignment) {
  return (alignment - reinterpret_cast<std::uintptr_t>(address) % alignment) % alignment;
}

WarmPagesLease::WarmPagesLease() { pool().add_leases(1); }
WarmPagesLease::~WarmPagesLease() { pool().add_leases(-1); }

std::size_t warm_bytes() { return pool().bytes(); }

}  // namespace eigenworks
