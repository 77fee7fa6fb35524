#pragma once

#include "core/prefetch.hpp"
#include "kernels/simd/transpose.hpp"

// The reflectors of a chain of bulges, applied one by one. That takes five multiply-adds for each row and reflector,
// where a product with their banded accumulation takes over eight.

namespace eigenworks::kernels {

namespace {

/// Enough independent rows to hide the three dependent operations between one reflector and the next.
constexpr Index bulge_vectors = 5;
constexpr Index bulge_panel = bulge_vectors * width;

/// A multiplier that the compiler may keep in registers, or else must read from memory at each use.
template <class T, bool InMemory>
class Placed {
 public:
  explicit Placed(T x) : value_(x) {
    if constexpr (InMemory) asm("" : "+r"(address_) : "m"(value_));
  }
  const Multiplier<T>* operator->() const { return address_; }

 private:
  Multiplier<T> value_;
  const Multiplier<T>* address_ = &value_;
};

/// A step loads one column and stores one; the two that it shares with the next stay in registers.
template <class T>
inline void follow_path(const BulgeStep<T>* steps, Index count, Number* column) {
  Vec x[bulge_vectors], y[bulge_vectors];
  unrolled<bulge_vectors>([&](auto r) {
    x[r] = load(column + r * width);
    y[r] = load(column + bulge_panel + r * width);
  });
#pragma GCC unroll 1
  for (Index k = 0; k < count; ++k) {
    Number* here = column + k * bulge_panel;
    const BulgeStep<T>& h = steps[k];
    const Multiplier<T> v1(h.v1);
    // Sixteen registers cannot hold all five multipliers, and left to itself the compiler spills the columns instead.
    const Placed<T, (registers < 32)> w0(h.w0), w2(h.w2);
    const Placed<T, (registers < 32 && is_complex<T>)> v2(h.v2), w1(h.w1);
    unrolled<bulge_vectors>([&](auto r) {
      const Vec z = held(load(here + 2 * bulge_panel + r * width));
      const Vec overlap = v1.add_times(v2->add_times(x[r], z), y[r]);
      store(here + r * width, w0->add_times(x[r], overlap));
      x[r] = w1->add_times(y[r], overlap);
      y[r] = w2->add_times(z, overlap);
    });
  }
  unrolled<bulge_vectors>([&](auto r) {
    store(column + count * bulge_panel + r * width, x[r]);
    store(column + (count + 1) * bulge_panel + r * width, y[r]);
  });
}

template <class T>
inline void copy_panel(View<const T> from, View<T> to) {
  for (Index j = 0; j < to.cols; ++j) {
    if (parts<T> * to.rows < bulge_panel) {
      for_vectors<T>(0, to.rows, [&](Index i, auto part) { part.store(&to(i, j), part.load(&from(i, j))); });
      continue;
    }
    unrolled<bulge_vectors>([&](auto r) { store(&to(r * width / parts<T>, j), load(&from(r * width / parts<T>, j))); });
  }
}

template <class T>
EIGENWORKS_KERNEL void follow_bulges(const BulgeChain<T>& chain, View<T> A, bool from_left, T* workspace) {
  constexpr Index height = bulge_panel / parts<T>;
  const Index order = from_left ? A.rows : A.cols;
  const Index length = from_left ? A.cols : A.rows;
  const Index lines = from_left ? height : order;
  const Index lines_per_bulge = ceil_div(lines, std::max<Index>(1, chain.count));
  for (Index first = 0; first < length; first += height) {
    const Range some = chunk(length, height, first / height);
    const View<T> panel{workspace, some.size(), order, height};
    // The spare rows of a short panel, and the spare column that a last reflector of two entries touches, are zeroed.
    for (Index k = some.size() < height ? 0 : order * height; k < (order + 1) * height; k += width / parts<T>)
      store(workspace + k, Vec{});
    if (from_left) {
      copy_transposed<T>(adjoint(A.col_range(some)), panel);
    } else {
      copy_panel<T>(A.row_range(some), panel);
    }
    const BulgeStep<T>* steps = chain.steps;
    for (Index b = 0; b < chain.count; ++b) {
      // A share of the next panel is fetched beside each bulge.
      const Range ahead = chunk(lines, lines_per_bulge, b);
      for (Index j = ahead.begin; j < ahead.end; ++j) {
        const T* next = from_left ? &A(0, some.end + j) : &A(some.end, j);
        for (Index i = 0; i < (from_left ? order : height) + 4 / parts<T>; i += 8 / parts<T>)
          prefetch<Cache::second>(next + i);
      }
      follow_path(steps, chain.paths[b].size(), reinterpret_cast<Number*>(&panel(0, chain.paths[b].begin)));
      steps += chain.paths[b].size();
    }
    if (from_left) {
      copy_transposed<T>(adjoint(panel), A.col_range(some));
    } else {
      copy_panel<T>(panel, A.row_range(some));
    }
  }
}

}  // namespace

}  // namespace eigenworks::kernels
