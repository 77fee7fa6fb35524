#pragma once

#include "eigen/general/back_substitution.hpp"

/// The last steps of the eigenvectors of a matrix or a pencil that has been balanced.
namespace eigenworks {

/// Multiplies the rows by `scales`, if there are any, and gives each vector unit length and its phase. For a `real`
/// problem, `values` shows which vectors are real or conjugate.
void finish_vectors(View<Complex> V, std::span<const double> scales, bool real, std::span<const Complex> values,
                    const Context& ctx);

/// Whether every residual is within a third of the promised bound. For a pencil the values are its α.
template <Scalar T>
bool residuals_are_small(ConstView<T> A, std::span<const Complex> values, View<const Complex> V, bool left,
                         const Context& ctx, const SecondMatrix<T>& second = {});

}  // namespace eigenworks
