#pragma once

#include <optional>

#include "core/view.hpp"

/// Short cuts for a real matrix of a small order that needs no special care. For any other they return nothing, and
/// leave B as it is.
namespace eigenworks {

/// B ← A⁻¹·B.
bool try_small_solve(Operand<double> A, View<double> B);
/// X ← A⁻¹. X may be changed even if this fails.
bool try_small_inverse(Operand<double> A, View<double> X);
std::optional<double> try_small_determinant(Operand<double> A);

}  // namespace eigenworks
