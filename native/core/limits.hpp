#pragma once

#include <limits>

#include "core/scalar.hpp"

/// The thresholds that keep arithmetic away from overflow and underflow, for the precision of a scalar T. Each is a
/// power of two, and like every tolerance it is held as a double.
namespace eigenworks {

/// 2^exponent, in a constant expression.
constexpr double power_of_two(int exponent) {
  double power = 1;
  for (; exponent > 0; --exponent) power *= 2;
  for (; exponent < 0; ++exponent) power /= 2;
  return power;
}

/// Every finite number is below 2 to this power: 1024 for double, and 128 for float.
template <class T>
inline constexpr int overflow_exponent = std::numeric_limits<Real<T>>::max_exponent;

/// The exponent that lies as far along T's range as `for_double` lies along that of double.
template <class T>
constexpr int proportional_exponent(int for_double) {
  return for_double * overflow_exponent<T> / overflow_exponent<double>;
}

/// Far enough above underflow that 2⁻¹⁶·ε² times it is still a normal number. A sum of squares above this has lost
/// nothing to underflow, and an entry below it is negligible in a matrix whose largest entry is near 1.
template <class T>
inline constexpr double smallest_safe =
    smallest_normal<T> * power_of_two(2 * std::numeric_limits<Real<T>>::digits + 16);
/// As far below overflow.
template <class T>
inline constexpr double largest_safe = 1 / smallest_safe<T>;

/// Whether a number, usually a sum of squares, is clear of both underflow and overflow. NaN is not.
template <class T>
constexpr bool is_in_safe_range(double x) {
  return x > smallest_safe<T> && x < largest_safe<T>;
}

/// A matrix whose largest entry is within 2^±this is used as it is: even products of eight such entries stay in range.
template <class T>
inline constexpr int unscaled_exponent = proportional_exponent<T>(100);

/// The product of two numbers within 2^±this is a normal number.
template <class T>
inline constexpr int factor_exponent = proportional_exponent<T>(500);
template <class T>
inline constexpr double smallest_factor = power_of_two(-factor_exponent<T>);

/// How far a solve or a scaling may magnify numbers that start near 1. The quotient of two results can be squared.
template <class T>
inline constexpr double largest_growth = power_of_two(proportional_exponent<T>(200));

/// A number up to `largest_growth` can be divided by this, and the quotients summed, without overflow.
template <class T>
inline constexpr double smallest_divisor = power_of_two(-proportional_exponent<T>(600));

/// Products up to this size can be summed along any dimension, which is below 2³¹, real or complex.
template <class T>
inline constexpr double largest_summand = power_of_two(overflow_exponent<T> - 34);

/// 2^±this are normal numbers with room to spare, so a shift up to this takes one multiplication.
template <class T>
inline constexpr int widest_shift = overflow_exponent<T> - 24;

/// Below the exponent of any number, even after a few shifts. It starts a search for the largest exponent.
inline constexpr int below_any_exponent = -10000;

/// About ε^(1/4). A length that cancellation has cut by this factor has a square with half of its digits left.
template <class T>
inline constexpr double fourth_root_of_epsilon = power_of_two((1 - std::numeric_limits<Real<T>>::digits) / 4);

/// For the sign of a vector, entries whose squares are within this ratio count as equally large.
template <class T>
inline constexpr double phase_tie = 1 - std::max(2e-10, 16 * epsilon<T>);

/// A sum of floats with more terms than this is taken in stretches, whose sums are added in double.
inline constexpr Index float_stretch = 4096;

/// Beyond this growth of its entries, LU gives way to QR. Random matrices grow to about n^(2/3); some that arise from
/// differential equations double at every step.
constexpr double growth_limit(std::ptrdiff_t n) { return 2 * static_cast<double>(n + 8); }

/// 1 when entries of this size can be squared and summed safely; otherwise the power of two that makes it so.
template <class T>
double safe_scale(double magnitude) {
  constexpr double largest = power_of_two(unscaled_exponent<T>);
  return magnitude > 1 / largest && magnitude < largest ? 1 : unit_scale<T>(magnitude);
}

}  // namespace eigenworks
