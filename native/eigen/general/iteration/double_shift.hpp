#pragma once

#include "eigen/general/iteration/bulge_step.hpp"
#include "eigen/general/iteration/schur_form.hpp"

namespace eigenworks {

/// One step of a double-shift bulge in the Hessenberg `block`: it clears column k below the subdiagonal, or with
/// k = block.begin − 1 brings the bulge in. H is updated only from row `updated.begin` and before column `updated.end`.
/// Each basis takes the step too, and its reflector is returned.
template <Scalar T>
std::array<kernels::Reflector3<T>, 1> move_bulge(const SchurProblem<T>& problem, Range block, Index k,
                                                 const ShiftPair& shifts, Range updated);

/// Whether H(i, i − 1) is lost in the rounding of its neighbours.
template <Scalar T>
bool is_below_neighbours(View<const T> H, Index i, Range within) {
  double neighbours = largest_part(H(i - 1, i - 1)) + largest_part(H(i, i));
  if (neighbours == 0) {
    if (i - 2 >= within.begin) neighbours += largest_part(H(i - 1, i - 2));
    if (i + 1 < within.end) neighbours += largest_part(H(i + 1, i));
  }
  return largest_part(H(i, i - 1)) <= std::max(smallest_safe<T>, epsilon<T> * neighbours);
}

/// Whether the matrix splits above row i.
template <Scalar T>
bool splits_above(const SchurProblem<T>& problem, Index i, Range within) {
  const View<const T> H = problem.H;
  if (!is_below_neighbours(H, i, within)) return false;
  // The entry must also leave the lower eigenvalue's digits alone (Ahues and Tisseur, 1997).
  const double below = largest_part(H(i, i - 1));
  return below <= smallest_safe<T> ||
         below * largest_part(H(i - 1, i)) <=
             std::max(smallest_safe<T>, epsilon<T> * largest_part(H(i, i)) * largest_part(H(i - 1, i - 1) - H(i, i)));
}

/// The unreduced block that ends at `within.end`, with the entry above it set to zero. H's largest entry is near 1.
/// When `normwise`, what is negligible beside that norm counts too.
template <class Problem>
Range last_unreduced_block(const Problem& problem, Range within, bool normwise) {
  Index i = within.end - 1;
  while (i > within.begin && !splits_above(problem, i, within) &&
         !(normwise && largest_part(problem.H(i, i - 1)) <= epsilon<double>))
    --i;
  if (i > within.begin) problem.H(i, i - 1) = 0;
  return {i, within.end};
}

/// The eigenvalues of the 2 × 2 block that ends at `end`. If both are real, using the nearer one twice converges
/// faster.
template <Scalar T>
ShiftPair trailing_shifts(const SchurProblem<T>& problem, Index end);

/// Shifts unrelated to the last ones, from the rows that end at `end`, for when those make no progress.
template <Scalar T>
ShiftPair exceptional_shifts(const SchurProblem<T>& problem, Index end, Index attempt);

/// Francis's double-shift iteration, one reflector at a time: for small problems. It needs overloads of `move_bulge`,
/// `splits_above`, `trailing_shifts`, `exceptional_shifts` and `standardize_pair`.
/// Returns false if it does not converge; the problem then still has its form and its eigenvalues.
template <class Problem>
bool double_shift_iteration(const Problem& problem, SchurStatistics& statistics) {
  // After this many sweeps without a deflation, an entry that is negligible beside the norm deflates too.
  constexpr Index sweeps_before_normwise_test = 25;
  constexpr Index max_stalled_sweeps = 1000;
  Index stalled = 0;
  for (Index end = problem.H.rows; end > 0;) {
    const Range block = last_unreduced_block(problem, {0, end}, stalled > sweeps_before_normwise_test);
    if (block.size() <= 2) {
      if (block.size() == 2) standardize_pair(problem, block.begin);
      if (block.begin > 0) ++statistics.deflations;
      end = block.begin;
      stalled = 0;
      continue;
    }
    if (++stalled > max_stalled_sweeps) return false;
    const ShiftPair shifts = stalled % exceptional_shift_period == 0
                                 ? exceptional_shifts(problem, end, stalled / exceptional_shift_period)
                                 : trailing_shifts(problem, end);
    const Range updated{problem.first_row(block), problem.end_column(block)};
    for (Index k = block.begin - 1; k + 2 < end; ++k) move_bulge(problem, block, k, shifts, updated);
    ++statistics.sweeps;
    statistics.shifts += 2;
  }
  return true;
}

}  // namespace eigenworks
