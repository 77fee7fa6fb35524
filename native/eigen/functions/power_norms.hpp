#pragma once

#include "dense/multiply.hpp"
#include "dense/norm_estimate.hpp"

namespace eigenworks {

/// An estimate of ‖M₁·M₂·…‖₂^(1/degree), for factors that commute. For a nonnormal A, ‖Aᵏ‖^(1/k) can be far below ‖A‖,
/// and it is what bounds the tail of a power series (Al-Mohy and Higham, 2009).
template <Scalar T>
double root_of_product_norm(std::span<const View<T>> factors, int degree, const Context& ctx) {
  // The root divides the error by the degree, so a rough estimate will do.
  constexpr double tolerance = 0.1;
  const Matrix<T> image(factors[0].rows, 1, ctx.scratch());
  const auto apply = [&](Op op, View<T> x) {
    for (const View<T> M : factors) {
      multiply<T>({M, op}, x, image, ctx);
      copy(image, x);
    }
  };
  return std::pow(estimate_norm<T>(image.rows, tolerance, apply, ctx.scratch()), 1.0 / degree);
}

}  // namespace eigenworks
