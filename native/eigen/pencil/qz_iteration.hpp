#pragma once

#include "eigen/general/iteration/multishift.hpp"
#include "eigen/pencil/pencil_form.hpp"

namespace eigenworks {

/// The multishift QZ algorithm with aggressive early deflation (Kågström and Kressner, 2006; Steel, Camps, Meerbergen
/// and Vandebril, 2021), for a Hessenberg H and a triangular B whose largest entries are near 1. Infinite eigenvalues
/// are best deflated beforehand: here they come out as huge ones. Returns false if it does not converge; the pencil is
/// then still an equivalent one of the same form.
template <Scalar T>
bool multishift_qz(const PencilProblem<T>& problem, SchurStatistics& statistics, const Context& ctx,
                   const MultishiftTuning& tuning = {});

}  // namespace eigenworks
