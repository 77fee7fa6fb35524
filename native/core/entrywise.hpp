#pragma once

#include <algorithm>
#include <span>

#include "core/memory.hpp"
#include "core/view.hpp"

namespace eigenworks {

template <class T>
void fill(View<T> A, std::type_identity_t<T> value) {
  for (Index j = 0; j < A.cols; ++j) std::ranges::fill(A.col(j), value);
}

template <class T>
void set_identity(View<T> A) {
  fill(A, 0);
  for (Index j = 0; j < std::min(A.rows, A.cols); ++j) A(j, j) = 1;
}

template <class T>
Matrix<T> identity_of(Index n, Scratch* scratch = nullptr) {
  Matrix<T> I(n, n, scratch);
  set_identity(I);
  return I;
}

/// `to` ← `from`, converting the entries if need be.
template <class From, class To>
void copy(View<From> from, View<To> to) {
  for (Index j = 0; j < to.cols; ++j) std::ranges::copy(from.col(j), to.col(j).begin());
}

template <class T>
Matrix<std::remove_const_t<T>> copy_of(View<T> A, Scratch* scratch = nullptr) {
  Matrix<std::remove_const_t<T>> result(A.rows, A.cols, scratch);
  copy(A, result);
  return result;
}

/// Runs `work`, which changes a matrix of doubles, on A. Floats are widened for it and rounded afterwards.
template <class Entry, class Work>
void in_doubles(View<Entry> A, const Work& work) {
  if constexpr (is_single<Entry>) {
    const Matrix<double> wide(A.rows, A.cols);
    copy(A, wide);
    work(wide);
    copy(wide, A);
  } else {
    work(A);
  }
}

/// Multiplies row i by factor·factors[i].
template <class T>
void scale_rows(View<T> A, std::span<const double> factors, double factor = 1) {
  for (Index j = 0; j < A.cols; ++j) {
    for (Index i = 0; i < A.rows; ++i) A(i, j) *= factor * factors[i];
  }
}

/// A itself if `cols` are all of its columns or it is empty; otherwise a copy of those.
template <class T>
Matrix<T> keep_columns(Matrix<T> A, Range cols, Scratch* scratch = nullptr) {
  return A.empty() || cols.size() == A.cols ? std::move(A) : copy_of(A.col_range(cols), scratch);
}

/// `to` ← `from` on and above the diagonal, and zero below it.
template <class From, class T>
void copy_upper(View<From> from, View<T> to) {
  for (Index j = 0; j < to.cols; ++j) {
    const Index height = std::min(j + 1, to.rows);
    std::copy_n(&from(0, j), height, &to(0, j));
    std::ranges::fill(to.col(j, height), T(0));
  }
}

/// Spells out the ones and zeros that a stored unit lower triangle implies.
template <class T>
void make_unit_lower(View<T> A) {
  for (Index j = 0; j < A.cols; ++j) {
    std::fill_n(&A(0, j), j, T(0));
    A(j, j) = 1;
  }
}

template <class T>
void conjugate_in_place(View<T> A) {
  if constexpr (is_complex<T>) {
    for (Index j = 0; j < A.cols; ++j)
      std::ranges::transform(A.col(j), A.col(j).begin(), [](T x) { return conjugate(x); });
  }
}

/// Completes a Hermitian matrix from its lower triangle.
template <class T>
void mirror_lower(View<T> A) {
  for (Index j = 0; j < A.cols; ++j) {
    A(j, j) = std::real(A(j, j));
    for (Index i = 0; i < j; ++i) A(i, j) = conjugate(A(j, i));
  }
}

template <class T, class Number>
void scale(std::span<T> x, Number factor) {
  for (T& entry : x) entry *= factor;
}

template <class T>
void scale(View<T> A, double factor) {
  if (factor == 1) return;
  for (Index j = 0; j < A.cols; ++j) scale(A.col(j), static_cast<Real<T>>(factor));
}

/// The largest of 0 and size(0), …, size(count − 1), ignoring NaN. It is written on vectors because Clang will not
/// vectorize a running maximum.
template <class Size>
double largest_of(Index count, const Size& size) {
  using Pair = double __attribute__((vector_size(2 * sizeof(double))));
  constexpr Index chains = 4;
  double largest = 0;
  Index i = 0;
  if (count >= 2 * chains) {
    Pair tops[chains] = {};
    for (; i + 2 * chains <= count; i += 2 * chains) {
#pragma GCC unroll 4
      for (Index k = 0; k < chains; ++k) {
        const Pair sizes{size(i + 2 * k), size(i + 2 * k + 1)};
        tops[k] = sizes > tops[k] ? sizes : tops[k];
      }
    }
    for (const Pair top : tops) largest = std::max({largest, top[0], top[1]});
  }
  for (; i < count; ++i) largest = std::max<double>(largest, size(i));
  return largest;
}

/// The largest real or imaginary part, in magnitude.
template <class T>
double largest_part(std::span<T> x) {
  return largest_of(std::ssize(x), [&](Index i) { return largest_part(x[i]); });
}

template <class T>
double largest_part(View<T> A) {
  double largest = 0;
  for (Index j = 0; j < A.cols; ++j) largest = std::max(largest, largest_part(A.col(j)));
  return largest;
}

}  // namespace eigenworks
