#pragma once

#include <array>

#include "core/limits.hpp"
#include "dense/transforms/reflector.hpp"
#include "kernels/dispatch.hpp"

/// The reflectors that move a double-shift bulge. Each spans three indices, or two at the end of a block.
namespace eigenworks {

/// Two shifts; for a real matrix, both real or conjugate.
using ShiftPair = std::array<Complex, 2>;

/// A multiple of the first column of (H − σ₁)(H − σ₂), for a Hessenberg H of order 3 or more.
template <Scalar T>
std::array<T, 3> first_column(View<const T> H, const ShiftPair& shifts) {
  const Complex gap = H(0, 0) - shifts[1];
  const double size = largest_part(gap) + largest_part(H(1, 0));
  if (size == 0) return {};
  const T below = H(1, 0) / size;
  const Complex top = (H(0, 0) - shifts[0]) * (gap / size) + H(0, 1) * below;
  const Complex middle = below * (H(1, 1) - shifts[0] + gap);
  if constexpr (is_complex<T>) {
    return {top, middle, below * H(2, 1)};
  } else {
    return {top.real(), middle.real(), below * H(2, 1)};
  }
}

/// `make_reflector` for three entries, without its overheads.
template <Scalar T>
Reflector<T> make_reflector3(std::array<T, 3>& x) {
  const double tail = abs_squared(x[1]) + abs_squared(x[2]);
  if (!(tail > smallest_divisor<T>)) return make_reflector<T>(x);
  const Real<T> beta = -std::copysign(std::sqrt(abs_squared(x[0]) + tail), std::real(x[0]));
  const T pivot = x[0] - beta;
  const T inverse = conjugate(pivot) / abs_squared(pivot);
  x = {1, x[1] * inverse, x[2] * inverse};
  return {-pivot / beta, beta};
}

/// The reflector whose first column is along x.
template <Scalar T>
kernels::Reflector3<T> reflector_along(std::array<T, 3> x) {
  const T tau = make_reflector3(x).tau;
  return {x[1], x[2], tau};
}

/// Clears the rows `at` of column k below the first, and returns the reflector that does so.
template <Scalar T>
kernels::Reflector3<T> clear_bulge_column(View<T> H, Range at, Index k) {
  std::array<T, 3> v{H(k + 1, k), H(k + 2, k), at.size() == 3 ? H(k + 3, k) : T(0)};
  const Reflector<T> h = make_reflector3(v);
  for (Index i = at.begin; i < at.end; ++i) H(i, k) = i == at.begin ? h.beta : 0;
  return {v[1], v[2], h.tau};
}

/// A ← Hᴴ·A, for two or three rows.
template <Scalar T>
void reflect_rows(View<T> A, const kernels::Reflector3<T>& h) {
  if (A.rows == 3) return kernels::active().dense<T>().reflect_three_rows(A, h);
  reflect_left<T>(std::array<T, 2>{1, h.v1}, conjugate(h.tau), A);
}

/// A ← A·H, for two or three columns.
template <Scalar T>
void reflect_columns(View<T> A, const kernels::Reflector3<T>& h) {
  if (A.cols == 3) return kernels::active().dense<T>().reflect_three_columns(A, h);
  reflect_right<T>(std::array<T, 2>{1, h.v1}, h.tau, A);
}

}  // namespace eigenworks
