#pragma once

#include <optional>

#include "core/runtime/context.hpp"
#include "svd/bidiagonal/bidiagonal.hpp"

namespace eigenworks {

/// The SVD of a square M that is diagonal but for its last column, as one new column leaves a diagonal core (Baker,
/// 2004, §3.3.1). V is empty without `right_vectors`. Gives nothing for any other M, nor for one with a diagonal entry
/// at the level of rounding, which the secular equation would raise to that level.
std::optional<Triplets<double>> arrowhead_svd(View<const double> M, bool right_vectors, const Context& ctx);

}  // namespace eigenworks
