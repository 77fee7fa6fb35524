#include "core/memory.hpp"

#include <cstdlib>
#include <new>

#include "core/pages.hpp"
#include "core/scratch.hpp"

namespace eigenworks {
namespace {

bool is_paged(std::size_t bytes) {
  constexpr std::size_t least_paged = std::size_t{192} << 10;
  return !heap_is_guarded && bytes >= least_paged;
}

}  // namespace

void* no_memory() {
  alignas(cache_line) static char nothing[cache_line];
  return nothing;
}

void* allocate_paged(std::size_t bytes) {
  void* memory = is_paged(bytes) ? take_pages(bytes) : std::malloc(std::max<std::size_t>(1, bytes));
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

void free_paged(void* memory, std::size_t bytes) noexcept {
  if (is_paged(bytes)) return release_pages(memory, bytes);
  std::free(memory);
}

Allocation::Allocation(std::size_t bytes, Scratch* scratch) {
  if (bytes == 0) {
    aligned_ = no_memory();
    return;
  }
  if (void* block = scratch != nullptr ? scratch->take(bytes) : nullptr) {
    memory_ = {block, Release{0, scratch}};
    aligned_ = block;
    return;
  }
  // Large blocks bypass the heap: it would not give them back to the system, and Electron's allocator refuses them.
  if (!heap_is_guarded && bytes >= huge_page) {
    const std::size_t mapped = bytes + huge_page;
    void* memory = take_pages(mapped);
    memory_ = {memory, Release{mapped, nullptr}};
    aligned_ = static_cast<char*>(memory) + distance_to_boundary(memory, huge_page);
    return;
  }
  memory_.reset(std::malloc(bytes + cache_line));
  if (!memory_) throw std::bad_alloc();
  aligned_ = static_cast<char*>(memory_.get()) + distance_to_boundary(memory_.get(), cache_line);
}

void Allocation::Release::operator()(void* memory) const {
  if (scratch != nullptr) return scratch->release(memory);
  if (mapped_bytes > 0) return release_pages(memory, mapped_bytes);
  std::free(memory);
}

}  // namespace eigenworks
