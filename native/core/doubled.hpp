#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

#include "core/scalar.hpp"

namespace eigenworks {

/// a·b − `product`, exactly, where `product` is a·b rounded.
inline double product_error(double a, double b, double product) {
#if defined(__aarch64__) || defined(__FMA__)
  return std::fma(a, b, -product);
#else
  // Here fma would be the C library's, and some of those are inexact. Halves of 26 bits have exact products (Dekker,
  // 1971). Rounding the bits themselves cannot overflow early, as the usual multiplication by 2²⁷ + 1 does.
  const auto head = [](double x) {
    constexpr std::uint64_t unit = std::uint64_t{1} << 27;
    return std::bit_cast<double>((std::bit_cast<std::uint64_t>(x) + unit / 2) & ~(unit - 1));
  };
  const double a_head = head(a), a_tail = a - a_head;
  const double b_head = head(b), b_tail = b - b_head;
  return (((a_head * b_head - product) + a_head * b_tail) + a_tail * b_head) + a_tail * b_tail;
#endif
}

/// A sum of products as if in twice the precision: each operation's rounding error is found exactly and summed apart
/// (Ogita, Rump and Oishi, 2005).
template <Scalar T>
class DoubledSum {
 public:
  void add_product(T a, T b) {
    add(0, std::real(a), std::real(b));
    if constexpr (is_complex<T>) {
      add(0, -a.imag(), b.imag());
      add(1, a.real(), b.imag());
      add(1, a.imag(), b.real());
    }
  }

  T value() const {
    if constexpr (is_complex<T>) {
      return {sums_[0] + errors_[0], sums_[1] + errors_[1]};
    } else {
      return sums_[0] + errors_[0];
    }
  }

 private:
  void add(int part, Real<T> a, Real<T> b) {
    const Real<T> product = a * b;
    const Real<T> total = sums_[part] + product;
    const Real<T> taken = total - sums_[part];
    errors_[part] += ((sums_[part] - (total - taken)) + (product - taken)) + product_error(a, b, product);
    sums_[part] = total;
  }

  Real<T> sums_[parts<T>] = {};
  Real<T> errors_[parts<T>] = {};
};

}  // namespace eigenworks
