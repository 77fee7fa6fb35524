#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "core/view.hpp"

namespace eigenworks {

class Scratch;

inline constexpr std::size_t cache_line = 64;

/// AddressSanitizer catches overruns on the heap only, so under it every block comes from there.
#ifdef __SANITIZE_ADDRESS__
inline constexpr bool heap_is_guarded = true;
#else
inline constexpr bool heap_is_guarded = false;
#endif

/// The address of every empty array. It is not null, so that pointer arithmetic on an empty array is defined.
void* no_memory();

/// Uninitialized, cache-line aligned memory: from `scratch` if there is one and it has room. Throws std::bad_alloc.
class Allocation {
 public:
  Allocation() = default;
  explicit Allocation(std::size_t bytes, Scratch* scratch = nullptr);
  void* get() const { return aligned_; }

 private:
  struct Release {
    std::size_t mapped_bytes;  ///< Zero unless the memory is a mapping of its own.
    Scratch* scratch;          ///< Null unless the memory came from there.
    void operator()(void* memory) const;
  };
  std::unique_ptr<void, Release> memory_{nullptr, Release{0, nullptr}};
  void* aligned_ = nullptr;
};

/// Pages of its own, unless it is small. The heap would keep them once freed, and a large phase of a job would then add
/// to the peak of the next. Throws std::bad_alloc.
void* allocate_paged(std::size_t bytes);
void free_paged(void* memory, std::size_t bytes) noexcept;

template <class T>
struct PagedAllocator {
  using value_type = T;
  PagedAllocator() = default;
  template <class Other>
  PagedAllocator(const PagedAllocator<Other>&) {}

  T* allocate(std::size_t count) const { return static_cast<T*>(allocate_paged(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) const noexcept { free_paged(block, count * sizeof(T)); }
  bool operator==(const PagedAllocator&) const = default;
};

template <class T>
using PagedVector = std::vector<T, PagedAllocator<T>>;

/// An uninitialized array, released by scope. It passes wherever a span does.
template <class T>
class Buffer : public std::span<T> {
 public:
  Buffer() = default;
  explicit Buffer(Index size) : Buffer(size, static_cast<Scratch*>(nullptr)) {}
  /// A template, so that the 0 of Buffer(n, 0) is never taken for a null pointer.
  template <std::same_as<Scratch> Arena>
  Buffer(Index size, Arena* scratch) : memory_(static_cast<std::size_t>(size) * sizeof(T), scratch) {
    std::span<T>::operator=({static_cast<T*>(memory_.get()), static_cast<std::size_t>(size)});
  }
  Buffer(Index size, T value, Scratch* scratch = nullptr) : Buffer(size, scratch) { std::ranges::fill(*this, value); }
  explicit Buffer(std::span<const T> values, Scratch* scratch = nullptr) : Buffer(std::ssize(values), scratch) {
    std::ranges::copy(values, this->begin());
  }

 private:
  Allocation memory_;
};

/// Room on the stack for a short vector, left uninitialized.
template <class T, Index Capacity>
class StackBuffer {
 public:
  std::span<T> first(Index count) { return {reinterpret_cast<T*>(parts_), static_cast<std::size_t>(count)}; }

 private:
  alignas(cache_line) Real<T> parts_[Capacity * parts<T>];
};

/// An uninitialized matrix, released by scope. It passes wherever a view does.
template <class T>
class Matrix : public View<T> {
 public:
  Matrix() = default;
  Matrix(Index rows, Index cols, Scratch* scratch = nullptr) : Matrix(rows, cols, padded(rows), scratch) {}
  Matrix(Index rows, Index cols, Index stride, Scratch* scratch = nullptr)
      : memory_(static_cast<std::size_t>(stride * cols) * sizeof(T), scratch) {
    View<T>::operator=({static_cast<T*>(memory_.get()), rows, cols, stride});
  }

  /// `storage` itself if it has this shape, so that a result is computed where the caller wants it; or else new memory.
  static Matrix in(View<T> storage, Index rows, Index cols, Scratch* scratch = nullptr) {
    if (storage.rows != rows || storage.cols != cols) return Matrix(rows, cols, scratch);
    Matrix borrowed;
    static_cast<View<T>&>(borrowed) = storage;
    return borrowed;
  }

 private:
  /// Long columns start on cache lines, and never a large power of two apart, where they would share cache sets.
  static Index padded(Index rows) {
    if (rows < 32) return std::max<Index>(rows, 1);
    const Index aligned = round_up(rows, 8);
    return aligned % 128 == 0 ? aligned + 8 : aligned;
  }

  Allocation memory_;
};

}  // namespace eigenworks
