#pragma once

#include "core/stack_matrix.hpp"
#include "eigen/general/iteration/schur_form.hpp"

namespace eigenworks {

/// A pencil H − λ·B on its way to generalized Schur form by unitary equivalences Qᴴ·(H − λ·B)·Z. Q and Z gather them,
/// and may have no rows. In that form B is triangular, and diagonal where a real H has a 2 × 2 block.
template <Scalar T>
struct PencilProblem {
  static constexpr std::size_t sides = 2;
  using Views = std::array<View<T>, sides>;

  View<T> H, B;
  View<T> Q, Z;
  /// Whether entries outside the active block are updated too. Eigenvalues alone do not need them.
  bool whole = true;

  static PencilProblem of(const Views& matrices, const Views& bases, bool whole) {
    return {matrices[0], matrices[1], bases[0], bases[1], whole};
  }
  Views matrices() const { return {H, B}; }
  Views bases() const { return {Q, Z}; }

  Index first_row(Range block) const { return whole ? 0 : block.begin; }
  Index end_column(Range block) const { return whole ? H.cols : block.end; }

  /// Rows k and k + 1 of a diagonal block, with what lies to their right, ← Gᴴ times them.
  void rotate_rows(Range block, Index k, Rotator<T> g) const {
    for (const View<T> M : matrices()) g.adjoint().apply_to_rows(M.col_range({block.begin, end_column(block)}), k);
    g.apply_to_columns(Q, k);
  }
  /// Columns k and k + 1 of a diagonal block, with what lies above them, ← them times G.
  void rotate_columns(Range block, Index k, Rotator<T> g) const {
    for (const View<T> M : matrices()) g.apply_to_columns(M.row_range({first_row(block), block.end}), k);
    g.apply_to_columns(Z, k);
  }
};

/// H·B⁻¹ for a diagonal block of up to three rows, whose B is triangular. It has the block's eigenvalues, and a huge
/// one in place of an infinite one.
template <Scalar T>
class BlockQuotient : public StackMatrix<T, 3> {
 public:
  BlockQuotient(const PencilProblem<T>& problem, Range block);
};

/// Each eigenvalue as α/β, where β is real and not negative.
struct PencilValues {
  Buffer<Complex> alpha;
  Buffer<double> beta;
};

/// Those down the diagonal of a generalized Schur form. A conjugate pair has one β, and its α above the real axis comes
/// first.
template <Scalar T>
PencilValues homogeneous_values(const PencilProblem<T>& form);

/// The same as quotients, to be used as shifts: an infinite one is only huge.
template <Scalar T>
Buffer<Complex> eigenvalues_of(const PencilProblem<T>& form);

/// Brings the 2 × 2 block at k, whose B may be full, to generalized Schur form.
template <Scalar T>
void standardize_pair(const PencilProblem<T>& problem, Index k);

/// Scales columns by unit numbers, so that B's diagonal is real and not negative.
template <Scalar T>
void make_betas_real(const PencilProblem<T>& form);

/// z/|z|, or 1 for zero.
template <Scalar T>
T phase_of(T z) {
  return Rotator<T>::along(z, 0).c;
}

}  // namespace eigenworks
