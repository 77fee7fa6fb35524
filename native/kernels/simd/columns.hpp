#pragma once

#include "kernels/simd/transpose.hpp"

// Matrix-vector kernels. Each takes several columns at a time, so that x and y are loaded once for all of them.
namespace eigenworks::kernels {
namespace {

/// The columns whose multipliers and sums fill half of the registers.
template <class T>
constexpr Index column_group = registers / 4 / parts<T>;

/// Lane r is the sum of v[r]. Halving them together takes a third of the steps that summing each would.
template <Index Distance = width / 2>
inline Vec sums_of(Vec (&v)[width]) {
  unrolled<Distance>([&](auto r) {
    exchange_blocks<Distance>(v[r], v[r + Distance]);
    v[r] += v[r + Distance];
  });
  if constexpr (Distance > 1) return sums_of<Distance / 2>(v);
  return v[0];
}

/// y[c] ← the value of sums[c].
template <class T, Index Count>
inline void store_values(const DotSum<T> (&sums)[Count], T* y) {
  constexpr Index entries = width / parts<T>;
  if constexpr (Count % entries != 0) {
    unrolled<Count>([&](auto c) { y[c] = sums[c].value(); });
  } else {
    unrolled<Count / entries>([&](auto k) {
      Vec v[width];
      unrolled<entries>([&](auto c) { sums[k * entries + c].write_terms(v + c * parts<T>); });
      store(y + k * entries, sums_of(v));
    });
  }
}

template <Index Count, class T>
inline void dot_group(View<const T> A, const T* x, T* y) {
  // Few columns make few chains of additions, so each then keeps several sums.
  constexpr Index chains = Count < 4 ? 4 / Count : 1;
  constexpr Index entries = width / parts<T>;
  DotSum<T> sums[chains][Count];
  Index i = 0;
  for (; i + chains * entries <= A.rows; i += chains * entries) {
    unrolled<chains>([&](auto k) {
      const Vec xi = load(x + i + k * entries);
      unrolled<Count>([&](auto c) { sums[k][c].add(load(&A(i + k * entries, c)), xi); });
    });
  }
  for_vectors<T>(i, A.rows, [&](Index row, auto part) {
    const Vec xi = part.load(x + row);
    unrolled<Count>([&](auto c) { sums[0][c].add(part.load(&A(row, c)), xi); });
  });
  unrolled<Count>([&](auto c) { unrolled<chains - 1>([&](auto k) { sums[0][c] += sums[k + 1][c]; }); });
  store_values(sums[0], y);
}

template <class T, Index Count>
inline void add_group(View<const T> A, const Multiplier<T> (&xj)[Count], T* y) {
  for_vectors<T>(0, A.rows, [&](Index i, auto part) {
    Vec yi = part.load(y + i);
    unrolled<Count>([&](auto c) { yi = xj[c].add_times(yi, part.load(&A(i, c))); });
    part.store(y + i, yi);
  });
}

template <class T>
EIGENWORKS_KERNEL void dot_columns(View<const T> A, const T* x, T* y) {
  for_groups<2 * column_group<T>>(A.cols, [&](Index j, auto count) { dot_group<count>(A.from(0, j), x, y + j); });
}

template <class T>
EIGENWORKS_KERNEL void add_columns(View<const T> A, const T* x, T* y) {
  for_groups<2 * column_group<T>>(A.cols, [&](Index j, auto count) {
    Multiplier<T> xj[count];
    unrolled<count>([&](auto c) { xj[c] = Multiplier<T>(x[j + c]); });
    add_group(A.from(0, j), xj, y);
  });
}

/// A group of columns comes from memory for its dot products, and is added while it is still in cache.
template <class T>
EIGENWORKS_KERNEL void dot_then_add_columns(View<const T> A, const T* x, T alpha, T* y, T* w) {
  for_groups<8 / parts<T>>(A.cols, [&](Index j, auto count) {
    const View<const T> group{&A(0, j), A.rows, count, A.stride};
    T dots[count];
    dot_group<count>(group, x, dots);
    Multiplier<T> yj[count];
    unrolled<count>([&](auto c) { yj[c] = Multiplier<T>(y[j + c] += alpha * dots[c]); });
    add_group(group, yj, w);
  });
}

/// For rows from `first` on: y += Σ xj[c]·(column c), and sums[c] += (column c)ᴴ·x, with one load of each entry.
template <class T, Index Count>
inline void add_and_dot_group(View<const T> A, Index first, const Multiplier<T> (&xj)[Count], const T* x, T* y,
                              DotSum<T> (&sums)[Count]) {
  for_vectors<T>(first, A.rows, [&](Index i, auto part) {
    const Vec xi = part.load(x + i);
    Vec yi = part.load(y + i);
    unrolled<Count>([&](auto c) {
      const Vec a = held(part.load(&A(i, c)));
      yi = xj[c].add_times(yi, a);
      sums[c].add(a, xi);
    });
    part.store(y + i, yi);
  });
}

/// More columns at a time than the registers hold: these kernels wait for memory, which is faster with more streams.
template <class T>
constexpr Index streamed_group = is_complex<T> ? column_group<T> : 8;

template <class T>
EIGENWORKS_KERNEL void add_and_dot_columns(View<const T> A, const T* x, T* y, const T* u, T* w) {
  for_groups<streamed_group<T>>(A.cols, [&](Index j, auto count) {
    Multiplier<T> xj[count];
    DotSum<T> sums[count];
    unrolled<count>([&](auto c) { xj[c] = Multiplier<T>(x[j + c]); });
    add_and_dot_group<T>(A.from(0, j), 0, xj, u, y, sums);
    store_values(sums, w + j);
  });
}

template <class T>
EIGENWORKS_KERNEL void add_outer(View<T> A, const T* x, const T* y) {
  for_groups<column_group<T>>(A.cols, [&](Index j, auto count) {
    Multiplier<T> yj[count];
    unrolled<count>([&](auto c) { yj[c] = Multiplier<T>(conjugate(y[j + c])); });
    for_vectors<T>(0, A.rows, [&](Index i, auto part) {
      const Vec xi = part.load(x + i);
      unrolled<count>([&](auto c) { part.store(&A(i, j + c), yj[c].add_times(part.load(&A(i, j + c)), xi)); });
    });
  });
}

template <class T>
EIGENWORKS_KERNEL void add_two_outers(const TwoOuters<T>& update) {
  const View<T> A = update.A;
  const T *x = update.x, *y = update.y, *u = update.u, *v = update.v;
  const bool lower = update.lower;
  for_groups<column_group<T>>(A.cols, [=](Index j, auto count) {
    Multiplier<T> yj[count];
    Multiplier<T> vj[count];
    unrolled<count>([&](auto c) {
      yj[c] = Multiplier<T>(conjugate(y[j + c]));
      vj[c] = Multiplier<T>(conjugate(v[j + c]));
    });
    constexpr Index entries = width / parts<T>;
    for_vectors<T>(lower ? j / entries * entries : 0, A.rows, [&](Index i, auto part) {
      const Vec xi = part.load(x + i);
      const Vec ui = part.load(u + i);
      unrolled<count>(
          [&](auto c) { part.store(&A(i, j + c), vj[c].add_times(yj[c].add_times(part.load(&A(i, j + c)), xi), ui)); });
    });
  });
}

template <class T>
EIGENWORKS_KERNEL void add_hermitian_columns(View<const T> A, const T* x, T* y) {
  constexpr Index entries = width / parts<T>;
  const Vec places = generate([](Index lane) { return static_cast<Number>(is_complex<T> ? lane >> 1 : lane); });
  for_groups<streamed_group<T>>(A.cols, [&](Index j, auto count) {
    Multiplier<T> xj[count];
    DotSum<T> sums[count];
    unrolled<count>([&](auto c) { xj[c] = Multiplier<T>(x[j + c]); });
    // In the group's own square, all that is not below the diagonal reads as zero.
    unrolled<(count + entries - 1) / entries>([&](auto k) {
      constexpr Index top = k * entries;
      const auto part = part_of<(count - top) * parts<T>>();
      const Vec xi = part.load(x + j + top);
      Vec yi = part.load(y + j + top);
      unrolled<std::min<Index>(count, top + entries) - 1>([&](auto c) {
        const Vec a = places > static_cast<Number>(c - top) ? part.load(&A(j + top, j + c)) : Vec{};
        yi = xj[c].add_times(yi, a);
        sums[c].add(a, xi);
      });
      part.store(y + j + top, yi);
    });
    add_and_dot_group<T>(A.from(0, j), j + count, xj, x, y, sums);
    T dots[count];
    store_values(sums, dots);
    unrolled<count>([&](auto c) { y[j + c] += dots[c] + std::real(A(j + c, j + c)) * x[j + c]; });
  });
}

}  // namespace
}  // namespace eigenworks::kernels
