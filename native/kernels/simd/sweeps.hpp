#pragma once

#include "kernels/simd/transpose.hpp"

// One sweep of rotations, from the last index to the first. Each rotation finishes its later index, and hands the
// earlier one on to the next in a register.

namespace eigenworks::kernels {
namespace {

/// (x, y) ← (cx + sy, cy − s̄x).
template <class T>
struct SweepStep {
  Vec c;
  Multiplier<T> forward, back;

  SweepStep() = default;
  SweepStep(Number cosine, T s) : c(splat(cosine)), forward(s), back(-conjugate(s)) {}

  /// Returns the new y, and leaves the new x in its place.
  Vec pass(Vec x, Vec& y) const {
    const Vec finished = back.add_times(c * y, x);
    y = forward.add_times(c * x, y);
    return finished;
  }
};

template <class T>
EIGENWORKS_KERNEL void sweep_columns(View<T> A, const PlaneRotation<T>* g) {
  for_groups<4 / parts<T>>(A.cols - 1, [&](Index done, auto count) {
    const Index first = A.cols - 1 - done - count;
    SweepStep<T> steps[+count];
    unrolled<count>([&](auto k) { steps[k] = {g[first + k].c, g[first + k].s}; });
    for_vectors<T>(0, A.rows, [&](Index i, auto part) {
      Vec x[+count];
      unrolled<count>([&](auto k) { x[k] = part.load(&A(i, first + k)); });
      Vec carried = part.load(&A(i, first + count));
      unrolled<count>([&](auto back) {
        const Index k = count - 1 - back;
        part.store(&A(i, first + k + 1), steps[k].pass(x[k], carried));
      });
      part.store(&A(i, first), carried);
    });
  });
}

/// A recurrence runs up each column, so squares of entries are transposed to put several columns in one vector.
template <class T>
EIGENWORKS_KERNEL void sweep_rows(View<T> A, const PlaneRotation<T>* g) {
  constexpr Index side = width / parts<T>;
  if (A.rows < 2) return;
  for (Index j = 0; j < A.cols; j += side) {
    // The spare lanes of the last group repeat a column, and store the same numbers again.
    T* columns[side];
    unrolled<side>([&](auto c) { columns[c] = &A(0, std::min(j + c, A.cols - 1)); });
    const auto number = [&](Index i, Index lane) -> Number& {
      return reinterpret_cast<Number*>(columns[lane / parts<T>] + i)[lane % parts<T>];
    };
    const auto load_row = [&](Index i) { return generate([&](Index lane) { return number(i, lane); }); };
    const auto store_row = [&](Index i, Vec v) { unrolled<width>([&](auto lane) { number(i, lane) = v[+lane]; }); };
    const auto step = [&](Index i) { return SweepStep<T>(g[i].c, conjugate(g[i].s)); };

    Index end = A.rows - 1;
    Vec carried = load_row(end);
    for (; end >= side; end -= side) {
      Vec square[side];
      unrolled<side>([&](auto c) { square[c] = load(columns[c] + end - side); });
      transpose<parts<T>>(square);
      unrolled<side>([&](auto back) {
        const Index k = side - 1 - back;
        square[k] = step(end - side + k).pass(square[k], carried);
      });
      transpose<parts<T>>(square);
      unrolled<side>([&](auto c) { store(columns[c] + end - side + 1, square[c]); });
    }
    for (; end > 0; --end) store_row(end, step(end - 1).pass(load_row(end - 1), carried));
    store_row(0, carried);
  }
}

}  // namespace
}  // namespace eigenworks::kernels
