#pragma once

#include "eigen/pencil/qz.hpp"

namespace eigenworks {

/// The eigenvalues α/β of A − λ·B, with unit eigenvectors: β·A·x = α·B·x on the right and β·yᴴ·A = α·yᴴ·B on the left.
/// Either kind may be empty. A and B are destroyed. With `scale`, rows and columns are balanced first. If that turns
/// out to have spoiled a residual, the work is done again without it.
template <Scalar T>
QzOutcome eig_pencil(View<T> A, View<T> B, const QzOptions& options, bool scale, View<Complex> right,
                     View<Complex> left, const Context& ctx);

}  // namespace eigenworks
