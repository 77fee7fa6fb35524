#pragma once

#include "core/runtime/context.hpp"
#include "kernels/table.hpp"
#include "svd/bidiagonal/bidiagonal.hpp"

namespace eigenworks {

/// Bisection on BᵀB = L·D·Lᵀ, which the squares of B's entries define without any product being formed. The largest
/// entry of B must be near 1, and B must outlive this. Values are found to high relative accuracy.
class SingularValueCounter {
 public:
  /// Below this, the square of a value is within 2⁶⁰ of the smallest pivot, and loses digits. Such values take a far
  /// slower count.
  static constexpr double squares_floor = 0x1p-220;

  explicit SingularValueCounter(Bidiagonal B, Scratch* scratch = nullptr);

  Index at_most(double sigma) const;
  /// The wanted places in descending order.
  Range locate(const Subset& subset) const;
  Buffer<double> find(Range places, const Context& ctx) const;

 private:
  void count_squares(const kernels::Probes& probes) const;
  Index count_unsquared(double sigma) const;
  void find_by_squares(Range ascending, std::span<double> values, const Context& ctx) const;
  void find_unsquared(Range ascending, std::span<double> values, const Context& ctx) const;

  Bidiagonal B_;
  OwnedBidiagonal squares_;
};

/// The wanted singular values to high relative accuracy, by bisection or dqds, whichever is faster. B is destroyed.
Buffer<double> fastest_singular_values(Bidiagonal B, const Subset& subset, const Context& ctx);

}  // namespace eigenworks
