#pragma once

#include "eigen/pencil/pencil_form.hpp"

namespace eigenworks {

/// Makes B triangular, and moves the infinite eigenvalues of a full pencil to its top, where B's diagonal becomes
/// exactly zero. Returns their number. The largest entries of H and B are near 1. Throws ERR_SINGULAR for a singular
/// pencil.
///
/// The QZ iteration alone would turn a chain of k infinite values into finite ones of size ε^(−1/k). So they are found
/// by ranks: B's null space is deflated, then that of the B that remains, and so on (Van Dooren's staircase, 1979).
template <Scalar T>
Index deflate_infinite_eigenvalues(const PencilProblem<T>& problem, const Context& ctx);

}  // namespace eigenworks
