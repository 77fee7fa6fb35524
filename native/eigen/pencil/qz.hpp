#pragma once

#include "eigen/general/schur.hpp"
#include "eigen/pencil/hessenberg_triangular.hpp"
#include "eigen/pencil/pencil_form.hpp"

namespace eigenworks {

struct QzOptions {
  /// Any but the extended method.
  SchurMethod method = SchurMethod::automatic;
  /// Whether to permute isolated eigenvalues out of the way first.
  bool permute = true;
  HessenbergTriangularTuning reduction;
  MultishiftTuning multishift;
};

/// `values` are α/β, with a real infinity for an infinite one.
struct QzOutcome : SchurOutcome, PencilValues {};

/// The powers of two that have brought the largest entries of a pencil's two matrices near 1.
struct PencilUnits {
  double a = 1, b = 1;

  /// Brings them near 1, again if need be.
  template <Scalar T>
  void normalize(const PencilProblem<T>& problem, const Context& ctx) {
    a *= normalize_entries(problem.H, ctx);
    b *= normalize_entries(problem.B, ctx);
  }
  template <Scalar T>
  void restore(const PencilProblem<T>& problem) const {
    scale(problem.H, 1 / a);
    scale(problem.B, 1 / b);
  }
  /// Takes the α and β of the outcome to the caller's units, and sets its values.
  void restore(QzOutcome& outcome) const;
};

/// A = Q·S·Zᴴ and B = Q·T·Zᴴ for matrices of any scale. S and T overwrite them; unless the problem is `whole`, only
/// their diagonal blocks are meaningful. Either basis may be empty. Throws ERR_SINGULAR for a singular pencil. If the
/// choice of 'auto' fails to converge, LAPACK finishes.
template <Scalar T>
QzOutcome qz(const PencilProblem<T>& problem, const QzOptions& options, const Context& ctx);

/// `sort_schur_form` for a pencil.
template <Scalar T>
QzOutcome sort_pencil_form(const PencilProblem<T>& form, std::span<char> selected, const Context& ctx);

}  // namespace eigenworks
