#include "blas/buffers.hpp"

#include <algorithm>
#include <array>

#include "core/memory.hpp"
#include "core/process_limits.hpp"
#include "core/runtime/doorbell.hpp"
#include "core/runtime/thread_budget.hpp"

#ifdef __linux__
// These have no prefix in the bundled library. They are weak because a system's build need not export them.
extern "C" {
[[gnu::weak]] void* blas_memory_alloc(int);
[[gnu::weak]] void blas_memory_free(void*);
}
#endif

namespace eigenworks::blas {
namespace {

/// BUFFER_SIZE in the wheels' build of OpenBLAS, and in a default one.
#ifdef EIGENWORKS_BUNDLED_BLAS
constexpr std::size_t buffer_bytes = std::size_t{32} << 20;
#else
constexpr std::size_t buffer_bytes = std::size_t{128} << 20;
#endif

/// OpenBLAS hands out the first free buffer and never unmaps one, so it maps nothing while no more calls are in
/// progress than it has buffers.
class BufferPool {
 public:
  /// Never destroyed, since a thread may be waiting in it when the process exits.
  static BufferPool& instance() {
    static auto* const pool = new BufferPool;
    return *pool;
  }

  void claim() {
    if (take_free() || grow()) return;
    released_.wait([&] { return take_free(); });
  }

  void release() {
    ++free_;
    released_.ring();
  }

 private:
  bool take_free() {
    for (int seen = free_; seen > 0;) {
      if (free_.compare_exchange_weak(seen, seen - 1)) return true;
    }
    return false;
  }

  /// Adds a buffer, which is the caller's. False if there is no room for another.
  bool grow() {
    // Other threads allocate between our look at the room and OpenBLAS's mapping.
    constexpr double margin = 512 << 20;
    const std::scoped_lock lock(growth_);
    // While `map_another` holds the free buffers, each call in progress may map one as well.
    if (count_ > 0 && (count_ == max_threads || spare_memory() < margin + (count_ + 1.0) * buffer_bytes)) return false;
    try {
      const Allocation trial(buffer_bytes);
    } catch (const std::bad_alloc&) {
      if (count_ == 0) throw;
      return false;
    }
    map_another();
    ++count_;
    return true;
  }

  /// Takes buffers until OpenBLAS gives one that is new to us.
  void map_another() {
#ifdef __linux__
    if (blas_memory_alloc == nullptr || blas_memory_free == nullptr) return;
    const std::span<void*> known(addresses_.data(), count_);
    std::array<void*, max_threads> held{};
    int taken = 0;
    do {
      addresses_[count_] = held[taken++] = blas_memory_alloc(0);
    } while (std::ranges::count(known, addresses_[count_]) > 0);
    while (taken > 0) blas_memory_free(held[--taken]);
#endif
  }

  std::atomic<int> free_{0};
  Doorbell released_;
  std::mutex growth_;
  int count_ = 0;
  [[maybe_unused]] std::array<void*, max_threads> addresses_{};
};

}  // namespace

BufferClaim::BufferClaim() { BufferPool::instance().claim(); }
BufferClaim::~BufferClaim() { BufferPool::instance().release(); }

}  // namespace eigenworks::blas
