#pragma once

#include "core/memory.hpp"
#include "dense/factor/determinant.hpp"
#include "dense/factor/lu.hpp"

namespace eigenworks {

/// ERR_SINGULAR, for a matrix that has this condition number once its rows and columns are scaled.
Error ill_conditioned(double condition);

/// Throws that error unless the matrix is regular to T's precision.
template <class T = double>
void require_condition(double condition) {
  if (!(condition < 1 / epsilon<T>)) throw ill_conditioned(condition);
}

/// A square matrix, with its rows and columns scaled to like sizes and factored: by LU, or by QR on the rare matrices
/// whose entries grow under partial pivoting.
template <Scalar T>
class SquareSystem {
 public:
  SquareSystem(Operand<T> A, const Context& ctx);

  /// Throws ERR_SINGULAR if the scaled matrix is singular to working precision.
  void require_regular(const Context& ctx) const;
  /// B ← op(A)⁻¹·B, for op none or adjoint.
  void solve(View<T> B, const Context& ctx, Op op = Op::none) const;
  /// X ← A⁻¹.
  void invert(View<T> X, const Context& ctx) const;
  Determinant<T> determinant() const;

 private:
  void choose_scales(const Context& ctx);
  void apply_scales(const Context& ctx);
  void solve_scaled(Op op, View<T> B, const Context& ctx) const;

  Matrix<T> factors_;
  Buffer<int> row_exponents_;
  Buffer<int> column_exponents_;
  double norm_ = 0;
  RowOrder rows_;
  Buffer<T> tau_;  ///< Empty for LU.
};

}  // namespace eigenworks
