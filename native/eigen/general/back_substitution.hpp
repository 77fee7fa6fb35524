#pragma once

#include "core/runtime/context.hpp"
#include "core/view.hpp"

namespace eigenworks {

/// An eigenvalue α/β.
struct ScaledValue {
  Complex alpha;
  double beta = 1;
};

/// What makes an eigenproblem that of a pencil A − λ·B. All of it is empty for a single matrix.
template <Scalar T>
struct SecondMatrix {
  View<const T> B;
  std::span<const Complex> alpha;
  std::span<const double> beta;

  /// values[j] for a single matrix. For a pencil, α and β with the larger near 1.
  ScaledValue scaled_value(std::span<const Complex> values, Index j) const {
    if (B.empty()) return {values[j]};
    const double factor = unit_scale<T>(std::max(largest_part(values[j]), beta[j]));
    return {values[j] * factor, beta[j] * factor};
  }
};

/// Column j of `out` ← Z·x for the eigenvector x of the Schur form S, whose largest entry is near 1, that belongs to
/// its j-th eigenvalue. The columns are not normalized. A real S is solved in real arithmetic, and gives exactly
/// conjugate columns. A zero pivot is replaced by a tiny one, so a defective eigenvalue gets a vector with a small
/// residual. With a `second` matrix, S is the first of a generalized Schur form.
template <Scalar T>
void schur_eigenvectors(ConstView<T> S, ConstView<T> Z, View<ComplexOf<T>> out, const Context& ctx,
                        const SecondMatrix<T>& second = {});

}  // namespace eigenworks
