#pragma once

#include "kernels/simd/vector.hpp"

// Matrix-vector kernels. Each takes several columns at a time, so that x and y are loaded once for all of them.
namespace eigenworks::kernels {
namespace {

/// The columns whose multipliers and sums fill half of the registers.
template <class T>
constexpr Index column_group = registers / 4 / parts<T>;

template <class T>
EIGENWORKS_KERNEL void dot_columns(View<const T> A, const T* x, T* y) {
  for_groups<2 * column_group<T>>(A.cols, [&](Index j, auto count) {
    // Few columns make few chains of additions, so each then keeps several sums.
    constexpr Index chains = count < 4 ? 4 / count : 1;
    constexpr Index entries = width / parts<T>;
    DotSum<T> sums[count][chains];
    Index i = 0;
    for (; i + chains * entries <= A.rows; i += chains * entries) {
      unrolled<chains>([&](auto k) {
        const Vec xi = load(x + i + k * entries);
        unrolled<count>([&](auto c) { sums[c][k].add(load(&A(i + k * entries, j + c)), xi); });
      });
    }
    for_vectors<T>(i, A.rows, [&](Index row, auto part) {
      const Vec xi = part.load(x + row);
      unrolled<count>([&](auto c) { sums[c][0].add(part.load(&A(row, j + c)), xi); });
    });
    unrolled<count>([&](auto c) {
      unrolled<chains - 1>([&](auto k) { sums[c][0] += sums[c][k + 1]; });
      y[j + c] = sums[c][0].value();
    });
  });
}

template <class T>
EIGENWORKS_KERNEL void add_columns(View<const T> A, const T* x, T* y) {
  for_groups<2 * column_group<T>>(A.cols, [&](Index j, auto count) {
    Multiplier<T> xj[count];
    unrolled<count>([&](auto c) { xj[c] = Multiplier<T>(x[j + c]); });
    for_vectors<T>(0, A.rows, [&](Index i, auto part) {
      Vec yi = part.load(y + i);
      unrolled<count>([&](auto c) { yi = xj[c].add_times(yi, part.load(&A(i, j + c))); });
      part.store(y + i, yi);
    });
  });
}

/// One group of columns streams in from memory for its dot products while the group before, still in cache, is added.
template <class T>
EIGENWORKS_KERNEL void dot_then_add_columns(View<const T> A, const T* x, T alpha, T* y, T* w) {
  constexpr Index count = column_group<T>;
  const auto finish_dots = [&](Range cols) {
    T dots[count];
    dot_columns(A.col_range(cols), x, dots);
    for (Index c = 0; c < cols.size(); ++c) y[cols.begin + c] += alpha * dots[c];
  };
  finish_dots({0, std::min(count, A.cols)});
  Index j = 0;
  for (; j + 2 * count <= A.cols; j += count) {
    Multiplier<T> yj[count];
    DotSum<T> sums[count];
    unrolled<count>([&](auto c) { yj[c] = Multiplier<T>(y[j + c]); });
    for_vectors<T>(0, A.rows, [&](Index i, auto part) {
      const Vec xi = part.load(x + i);
      Vec wi = part.load(w + i);
      unrolled<count>([&](auto c) {
        sums[c].add(part.load(&A(i, j + count + c)), xi);
        wi = yj[c].add_times(wi, part.load(&A(i, j + c)));
      });
      part.store(w + i, wi);
    });
    unrolled<count>([&](auto c) { y[j + count + c] += alpha * sums[c].value(); });
  }
  finish_dots({std::min(j + count, A.cols), A.cols});
  add_columns(A.from(0, j), y + j, w);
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
  for_groups<column_group<T>>(A.cols, [&](Index j, auto count) {
    Multiplier<T> xj[count];
    DotSum<T> sums[count];
    unrolled<count>([&](auto c) { xj[c] = Multiplier<T>(x[j + c]); });
    for_vectors<T>(j + count, A.rows, [&](Index i, auto part) {
      const Vec xi = part.load(x + i);
      Vec yi = part.load(y + i);
      unrolled<count>([&](auto c) {
        const Vec a = part.load(&A(i, j + c));
        yi = xj[c].add_times(yi, a);
        sums[c].add(a, xi);
      });
      part.store(y + i, yi);
    });
    unrolled<count>([&](auto c) {
      T total = sums[c].value() + std::real(A(j + c, j + c)) * x[j + c];
      unrolled<count>([&](auto r) {
        if constexpr (r < c) total += A(j + c, j + r) * x[j + r];
        if constexpr (r > c) total += conjugate(A(j + r, j + c)) * x[j + r];
      });
      y[j + c] += total;
    });
  });
}

}  // namespace
}  // namespace eigenworks::kernels
