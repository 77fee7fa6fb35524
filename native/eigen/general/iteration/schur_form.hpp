#pragma once

#include <array>

#include "core/memory.hpp"
#include "core/runtime/context.hpp"
#include "dense/transforms/rotator.hpp"

namespace eigenworks {

/// A matrix on its way to Schur form by unitary similarities, which Z gathers. Z may have no rows.
///
/// The iteration is written for any `Problem` with these members, of which a pencil is the other. A problem has as many
/// bases as matrices: the first basis gathers what acts from the left, and the last what acts from the right.
template <Scalar T>
struct SchurProblem {
  static constexpr std::size_t sides = 1;
  using Views = std::array<View<T>, sides>;

  View<T> H;
  View<T> Z;
  /// Whether H's entries outside the active block are updated too. Eigenvalues alone do not need them.
  bool whole = true;

  static SchurProblem of(const Views& matrices, const Views& bases, bool whole) {
    return {matrices[0], bases[0], whole};
  }
  Views matrices() const { return {H}; }
  Views bases() const { return {Z}; }

  Index first_row(Range block) const { return whole ? 0 : block.begin; }
  Index end_column(Range block) const { return whole ? H.cols : block.end; }

  /// The similarity by G in rows and columns k and k + 1, everywhere but in that 2 × 2 block itself.
  void rotate_around(Index k, Rotator<T> g) const {
    if (whole) {
      g.adjoint().apply_to_rows(H.from(0, k + 2), k);
      g.apply_to_columns(H.row_range({0, k}), k);
    }
    g.apply_to_columns(Z, k);
  }
};

/// A diagonal block as a problem of its own.
template <class Problem>
Problem diagonal_block(const Problem& problem, Range range, const typename Problem::Views& bases = {}) {
  typename Problem::Views blocks = problem.matrices();
  for (auto& M : blocks) M = M.block(range, range);
  return Problem::of(blocks, bases, true);
}

/// Every so many sweeps without a deflation, the shifts are exceptional ones.
inline constexpr Index exceptional_shift_period = 10;
/// Successive exceptional shifts turn by this angle. It is no rational part of a circle, so no direction repeats.
inline constexpr double exceptional_shift_angle = 0.7;
/// A budget of so many steps for each eigenvalue allows for at least this many, since tiny matrices can stall too.
inline constexpr Index least_budgeted_values = 10;

/// What an iteration did.
struct SchurStatistics {
  Index sweeps = 0;
  Index shifts = 0;
  /// Splits found by the standard test, eigenvalues found by aggressive early deflation, and splits in the middle.
  Index deflations = 0;
  Index early_deflations = 0;
  Index middle_deflations = 0;
  double early_deflation_seconds = 0;
};

/// The order, 1 or 2, of the diagonal block of a Schur form that starts at row i, or that ends just before it.
template <class T>
Index block_starting_at(View<T> S, Index i) {
  return i + 1 < S.rows && S(i + 1, i) != T(0) ? 2 : 1;
}
template <class T>
Index block_ending_at(View<T> S, Index i) {
  return i >= 2 && S(i - 1, i - 2) != T(0) ? 2 : 1;
}

/// The eigenvalues of a 2 × 2 matrix, the one nearer its last entry first. Those of a real one are real or conjugate.
template <Scalar T>
std::array<Complex, 2> eigenvalues_of_pair(ConstView<T> B);

/// The eigenvalues down the diagonal of a Schur form. Of a conjugate pair, the one above the real axis comes first.
template <Scalar T>
Buffer<Complex> eigenvalues_of_schur_form(ConstView<T> S, Scratch* scratch = nullptr);

template <Scalar T>
Buffer<Complex> eigenvalues_of(const SchurProblem<T>& form) {
  return eigenvalues_of_schur_form<T>(form.H);
}

/// Brings the 2 × 2 block at k to Schur form.
template <Scalar T>
void standardize_pair(const SchurProblem<T>& problem, Index k);

/// S ← J·Sᴴ·J for the order-reversing J. That keeps it upper triangular and exchanges left and right eigenvectors.
template <Scalar T>
void flip(View<T> S);

}  // namespace eigenworks
