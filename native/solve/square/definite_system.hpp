#pragma once

#include <optional>

#include "core/memory.hpp"
#include "core/runtime/context.hpp"
#include "dense/factor/determinant.hpp"

namespace eigenworks {

/// A positive definite matrix, with its diagonal scaled to about 1, as L·Lᴴ.
template <Scalar T>
class DefiniteSystem {
 public:
  /// From the lower triangle of A. Gives nothing unless A is definite to working precision.
  static std::optional<DefiniteSystem> factor(Operand<T> A, const Context& ctx);

  /// B ← A⁻¹·B.
  void solve(View<T> B, const Context& ctx) const;
  /// X ← A⁻¹, exactly Hermitian. It uses up the factor.
  void invert(View<T> X, const Context& ctx) &&;
  Determinant<T> determinant() const;

 private:
  DefiniteSystem(Operand<T> A, const Context& ctx);

  Matrix<T> L_;
  Buffer<int> exponents_;
};

}  // namespace eigenworks
