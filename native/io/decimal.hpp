#pragma once

// Decimal text to the nearest double, by one or two products with a 128-bit power of ten (Lemire, "Number parsing at a
// gigabyte per second", 2021). Unlike the standard library's, it is the same on every platform and takes any decimal
// mark. Where those products leave the rounding in doubt, it declines.

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

namespace eigenworks {
namespace decimal {

static_assert(std::endian::native == std::endian::little);
__extension__ using Wide = unsigned __int128;

/// The digits that a 64-bit integer always holds.
inline constexpr int max_digits = 19;
/// Times any such integer, these powers of ten give a normal double.
inline constexpr int min_power = -307;
inline constexpr int max_power = 289;

/// Integers and powers of ten of this many digits are exact as doubles.
inline constexpr int max_exact_digits = 15;
inline constexpr std::array exact_powers{1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                         1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

/// A power of ten is (high + low·2⁻⁶⁴)·2^exponent, with the top bit of `high` set.
struct PowerOfTen {
  std::uint64_t high, low;
  int exponent;
};

/// Every step rounds down, by less than 16 units of `low`.
inline constexpr auto powers = [] {
  std::array<PowerOfTen, max_power - min_power + 1> table{};
  for (const int step : {1, -1}) {
    Wide mantissa = Wide{1} << 127;
    int exponent = -63;
    for (int power = 0; power >= min_power && power <= max_power; power += step) {
      table[power - min_power] = {static_cast<std::uint64_t>(mantissa >> 64), static_cast<std::uint64_t>(mantissa),
                                  exponent};
      mantissa = step > 0 ? (mantissa >> 3) * 5 : mantissa / 5;
      for (exponent += step > 0 ? 4 : -1; mantissa >> 127 == 0; --exponent) mantissa <<= 1;
    }
  }
  return table;
}();
/// So a product with one of them falls short by less than this many units of its 128th bit.
inline constexpr std::uint64_t max_shortfall = 1 << 14;

/// The double nearest to integer·10^power, for a positive integer. False near a tie, or outside the table.
inline bool nearest(std::uint64_t integer, int power, double& value) {
  if (power < min_power || power > max_power) return false;
  const PowerOfTen& ten = powers[power - min_power];
  const int zeros = std::countl_zero(integer);
  const Wide factor = integer << zeros;
  const Wide product = factor * ten.high + ((factor * ten.low) >> 64);
  // The leading 53 bits, and one more for the rounding.
  const auto leading = [](Wide x, int dropped) { return static_cast<std::uint64_t>(x >> 64) >> dropped; };
  const int dropped = 9 + static_cast<int>(product >> 127);
  const std::uint64_t mantissa = (leading(product - 1, dropped) + 1) >> 1;
  if (mantissa != (leading(product + max_shortfall, dropped) + 1) >> 1) return false;
  // The mantissa's leading one, or its carry, adds to the exponent's field.
  const int biased = ten.exponent - zeros + 64 + dropped + 1 + 52 + 1022;
  value = std::bit_cast<double>((static_cast<std::uint64_t>(biased) << 52) + mantissa);
  return true;
}

inline bool is_digit(char c) { return static_cast<unsigned char>(c - '0') < 10; }

/// Appends a run of digits to `integer`, and returns its end. Too many wrap around.
inline const char* take_digits(const char* at, std::uint64_t& integer) {
  for (; is_digit(*at); ++at) integer = 10 * integer + static_cast<unsigned>(*at - '0');
  return at;
}

/// The same, eight at a time while they last. Branching on the length is faster than computing it, since the processor
/// can then start on the next number.
inline const char* take_many_digits(const char* at, const char* end, std::uint64_t& integer) {
  constexpr std::uint64_t each_byte = 0x0101010101010101;
  for (; end - at >= 8; at += 8) {
    std::uint64_t word = 0;
    std::memcpy(&word, at, 8);
    word ^= '0' * each_byte;
    if ((((word + (0x80 - 10) * each_byte) | word) & (0x80 * each_byte)) != 0) break;
    // Neighbouring digits merge into pairs, those into fours, and those into one number.
    word = (10 * word + (word >> 8)) & 0x00ff00ff00ff00ff;
    word = (100 * word + (word >> 16)) & 0x0000ffff0000ffff;
    integer = 100000000 * integer + static_cast<std::uint32_t>(10000 * word + (word >> 32));
  }
  return take_digits(at, integer);
}

/// For more digits than an integer holds, [first, last) with at most one mark among them. The number lies between its
/// leading digits and the next such integer, and so is known if those round alike.
inline bool nearest_to_long(const char* first, const char* last, int power, double& value) {
  std::uint64_t integer = 0;
  int taken = 0;
  bool is_cut = false;
  for (const char* at = first; at != last; ++at) {
    if (!is_digit(*at)) continue;
    if (taken < max_digits) {
      integer = 10 * integer + static_cast<unsigned>(*at - '0');
      taken += integer > 0 ? 1 : 0;
    } else {
      ++power;
      is_cut = true;
    }
  }
  double above = value = 0;
  return integer == 0 ||
         (nearest(integer, power, value) && (!is_cut || (nearest(integer + 1, power, above) && above == value)));
}

}  // namespace decimal

/// Reads a number such as -12.5e3, correctly rounded, and returns where it ends. Null if there is none, or if it is
/// declined. The text before `end` must end in a character that is no part of a number. With a zero `mark`, the number
/// may have no fraction.
inline const char* read_decimal(const char* at, const char* end, char mark, double& value) {
  using namespace decimal;
  constexpr std::ptrdiff_t most_characters = 1000;
  const bool negative = *at == '-';
  const char* first = at + (static_cast<int>(negative) | static_cast<int>(*at == '+'));
  std::uint64_t integer = 0;
  const char* stop = take_digits(first, integer);
  std::ptrdiff_t digits = stop - first;
  std::ptrdiff_t decimals = 0;
  if (*stop == mark && mark != 0) {
    const char* fraction = stop + 1;
    stop = take_many_digits(fraction, end, integer);
    digits += decimals = stop - fraction;
  }
  if (digits == 0 || digits > most_characters) return nullptr;
  const char* last = stop;
  int power = -static_cast<int>(decimals);
  if ((*stop | ('a' - 'A')) == 'e') {
    const bool down = stop[1] == '-';
    const char* figures = stop + (down || stop[1] == '+' ? 2 : 1);
    std::uint64_t exponent = 0;
    stop = take_digits(figures, exponent);
    if (stop == figures || stop - figures > 4) return nullptr;
    power += (down ? -1 : 1) * static_cast<int>(exponent);
  }
  double size = 0;
  if (digits <= max_exact_digits && power <= 0 && power >= -max_exact_digits) {
    // One division of exact numbers is correctly rounded (Clinger, PLDI 1990).
    size = static_cast<double>(static_cast<std::int64_t>(integer)) / exact_powers[-power];
  } else if (digits > max_digits) {
    if (!nearest_to_long(first, last, power, size)) return nullptr;
  } else if (power == 0 || integer == 0) {
    size = static_cast<double>(integer);
  } else if (!nearest(integer, power, size)) {
    return nullptr;
  }
  value = std::bit_cast<double>(std::bit_cast<std::uint64_t>(size) | static_cast<std::uint64_t>(negative) << 63);
  return stop;
}

}  // namespace eigenworks
