#pragma once

#include "core/runtime/context.hpp"
#include "core/view.hpp"

namespace eigenworks {

/// Chooses s, and writes a Padé approximant of exp(A/2ˢ) − I to `out`, with a backward error below ε/2. Returns s.
/// A is destroyed. The `scales` that balance it, if any, serve the choice of pivots alone: an error that is small for
/// the balanced matrix need not be small for A.
template <Scalar T>
int scaled_exponential(View<T> A, std::span<const double> scales, View<T> out, const Context& ctx);

}  // namespace eigenworks
