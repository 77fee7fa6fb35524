#include "eigen/general/iteration/reorder.hpp"

#include "blas/helpers.hpp"

namespace eigenworks {

bool exchange_blocks(const SchurProblem<double>& form, Index first, Index upper, Index lower) {
  return lapack::swap_blocks(form.H, form.Z, first, upper, lower);
}

bool exchange_blocks(const SchurProblem<Complex>& form, Index k, Index /*upper*/, Index /*lower*/) {
  const View<Complex> S = form.H;
  // The rotator's first column is the eigenvector of the lower value.
  form.rotate_around(k, Rotator<Complex>::along(S(k, k + 1), S(k + 1, k + 1) - S(k, k)));
  std::swap(S(k, k), S(k + 1, k + 1));
  S(k, k + 1) = conjugate(S(k, k + 1));
  return true;
}

}  // namespace eigenworks
