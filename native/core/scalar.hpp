#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <concepts>
#include <cstddef>
#include <limits>

namespace eigenworks {

using Index = std::ptrdiff_t;
using Complex = std::complex<double>;

template <class T>
struct RealOf {
  using Type = T;
};
template <class T>
struct RealOf<std::complex<T>> {
  using Type = T;
};

/// The type of a scalar's real part.
template <class T>
using Real = typename RealOf<std::remove_const_t<T>>::Type;

/// The complex type of the same precision.
template <class T>
using ComplexOf = std::complex<Real<T>>;

/// The entry of a matrix, real or complex, in any precision. Values, norms and tolerances are always doubles.
template <class T>
concept Scalar = !std::is_const_v<T> && std::floating_point<Real<T>>;

template <class T>
inline constexpr bool is_complex = !std::same_as<std::remove_const_t<T>, Real<T>>;

template <class T>
inline constexpr bool is_single = std::same_as<Real<T>, float>;

/// Real numbers per entry.
template <class T>
inline constexpr Index parts = is_complex<T> ? 2 : 1;

/// The gap between 1 and the next number of T's precision.
template <class T>
inline constexpr double epsilon = std::numeric_limits<Real<T>>::epsilon();
template <class T>
inline constexpr double unit_roundoff = epsilon<T> / 2;
template <class T>
inline constexpr double smallest_normal = std::numeric_limits<Real<T>>::min();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// The backward error that the library promises, in units of n·ε·‖A‖.
inline constexpr double promised_error = 30;

/// Unlike std::conj, keeps a real number real.
template <std::floating_point R>
constexpr R conjugate(R x) {
  return x;
}
template <class R>
constexpr std::complex<R> conjugate(std::complex<R> z) {
  return {z.real(), -z.imag()};
}

template <std::floating_point R>
constexpr R abs_squared(R x) {
  return x * x;
}
template <class R>
constexpr R abs_squared(std::complex<R> z) {
  return z.real() * z.real() + z.imag() * z.imag();
}

/// The larger of |re| and |im|: within √2 of the modulus, with no root and no overflow. Like every norm it is a double.
template <std::floating_point R>
double largest_part(R x) {
  return std::abs(x);
}
template <class R>
double largest_part(std::complex<R> z) {
  return std::max(std::abs(z.real()), std::abs(z.imag()));
}

template <std::floating_point R>
bool is_finite(R x) {
  return std::isfinite(x);
}
template <class R>
bool is_finite(std::complex<R> z) {
  return std::isfinite(z.real()) && std::isfinite(z.imag());
}

/// x·2^exponent.
template <std::floating_point R>
R shifted(R x, int exponent) {
  return std::ldexp(x, exponent);
}
template <class R>
std::complex<R> shifted(std::complex<R> z, int exponent) {
  return {std::ldexp(z.real(), exponent), std::ldexp(z.imag(), exponent)};
}

/// A power of two that brings `magnitude` near 1. Both it and its inverse are normal numbers of T's precision, so
/// scaling is exact.
template <class T>
double unit_scale(double magnitude) {
  constexpr int widest = 1 - std::numeric_limits<Real<T>>::min_exponent;
  return magnitude == 0 ? 1 : std::ldexp(1.0, -std::clamp(std::ilogb(magnitude), -widest, widest));
}

}  // namespace eigenworks
