#pragma once

#include "eigen/pencil/pencil_form.hpp"

namespace eigenworks {

/// Exchanges the diagonal blocks of orders `upper` and `lower` that start at `first` in a generalized Schur form.
/// An infinite eigenvalue stays exactly so. Returns false, with nothing changed, if the exchange would be unstable.
template <Scalar T>
bool exchange_blocks(const PencilProblem<T>& form, Index first, Index upper, Index lower);

}  // namespace eigenworks
