#include "eigen/pencil/qz_iteration.hpp"

#include "eigen/general/iteration/multishift_iteration.hpp"
#include "eigen/pencil/exchange.hpp"
#include "eigen/pencil/hessenberg_triangular.hpp"

// A QZ step is a QR step on H·B⁻¹, which is never formed. These overloads are all that the QR code needs to know of it.
namespace eigenworks {
namespace {

/// A vector that all rows but the first of the 2 × 2 or 3 × 3 M take to zero. A reflector along it clears M's first
/// column from the right, and stably so even if M is singular (Watkins, 2000).
template <class T>
std::array<T, 3> null_vector_of_lower_rows(View<const T> M) {
  if (M.rows == 2) return {M(1, 1), -M(1, 0), 0};
  const Index pivot = largest_part(M(2, 0)) > largest_part(M(1, 0)) ? 2 : 1;
  const T a = M(pivot, 0), b = M(pivot, 1), c = M(pivot, 2);
  if (largest_part(a) < smallest_factor<T>) return {1, 0, 0};
  // Elimination leaves the other row as (0, d, e). The cross product of the two rows then has small residuals.
  const T multiplier = M(3 - pivot, 0) / a;
  const T d = M(3 - pivot, 1) - multiplier * b, e = M(3 - pivot, 2) - multiplier * c;
  if (std::max(largest_part(d), largest_part(e)) < smallest_factor<T>) return {-c, 0, a};
  return {b * e - c * d, -a * e, a * d};
}

}  // namespace

template <Scalar T>
std::array<kernels::Reflector3<T>, 2> move_bulge(const PencilProblem<T>& problem, Range block, Index k,
                                                 const ShiftPair& shifts, Range updated) {
  const auto& [H, B] = problem.matrices();
  const Range at{k + 1, std::min(k + 4, block.end)};
  const kernels::Reflector3<T> left = k < block.begin
                                          ? reflector_along(first_column<T>(BlockQuotient<T>(problem, at), shifts))
                                          : clear_bulge_column(H, at, k);
  reflect_rows(B.block(at, {at.begin, updated.end}), left);
  reflect_rows(H.block(at, {at.begin, updated.end}), left);
  const kernels::Reflector3<T> right = reflector_along(null_vector_of_lower_rows<T>(B.block(at, at)));
  reflect_columns(H.block({updated.begin, std::min(k + 5, block.end)}, at), right);
  reflect_columns(B.block({updated.begin, at.end}, at), right);
  for (Index i = at.begin + 1; i < at.end; ++i) B(i, at.begin) = 0;
  if (problem.Q.rows > 0) reflect_columns(problem.Q.col_range(at), left);
  if (problem.Z.rows > 0) reflect_columns(problem.Z.col_range(at), right);
  return {left, right};
}

template <Scalar T>
bool splits_above(const PencilProblem<T>& problem, Index i, Range within) {
  const View<T> H = problem.H, B = problem.B;
  if (!is_below_neighbours<T>(H, i, within)) return false;
  // As for a single matrix, the entry must also leave the lower eigenvalue's digits alone.
  const auto shifted_entry = [&](Index j) { return largest_part(H(i - 1, j) * B(i, i) - H(i, i) * B(i - 1, j)); };
  const double below = largest_part(H(i, i - 1));
  return below <= smallest_safe<T> ||
         below * shifted_entry(i) <=
             std::max(smallest_safe<T>, epsilon<T> * largest_part(H(i, i)) * shifted_entry(i - 1));
}

template <Scalar T>
ShiftPair trailing_shifts(const PencilProblem<T>& problem, Index end) {
  return trailing_shifts(SchurProblem<T>{BlockQuotient<T>(problem, {end - 2, end}), {}}, 2);
}

template <Scalar T>
ShiftPair exceptional_shifts(const PencilProblem<T>& problem, Index end, Index attempt) {
  return exceptional_shifts(SchurProblem<T>{BlockQuotient<T>(problem, {end - 3, end}), {}}, 3, attempt);
}

/// With the spike as an extra first column, folding it is a reduction to Hessenberg-triangular form.
template <Scalar T>
T fold_spike(const PencilProblem<T>& window, Index kept, const Context& ctx) {
  if (kept == 0) return 0;
  const Window<T, PencilProblem> top(window, {0, kept});
  std::array<Matrix<T>, 4> bordered;
  for (Matrix<T>& M : bordered) M = identity_of<T>(kept + 1);
  const auto& [H, B, Q, Z] = bordered;
  std::ranges::copy(spike_of<T>(window.Q, {0, kept}), &H(1, 0));
  copy(top.H, H.from(1, 1));
  copy(top.B, B.from(1, 1));
  reduce_to_hessenberg_triangular<T>({H, B, Q, Z}, ctx);
  const std::array results{top.H, top.B, top.Q, top.Z};
  for (std::size_t k = 0; k < results.size(); ++k) copy(bordered[k].from(1, 1), results[k]);
  top.apply_around(ctx);
  return H(1, 0);
}

template <Scalar T>
bool multishift_qz(const PencilProblem<T>& problem, SchurStatistics& statistics, const Context& ctx,
                   const MultishiftTuning& tuning) {
  return MultishiftIteration<T, PencilProblem>::solve(problem, statistics, ctx, tuning);
}

template bool multishift_qz(const PencilProblem<double>&, SchurStatistics&, const Context&, const MultishiftTuning&);
template bool multishift_qz(const PencilProblem<Complex>&, SchurStatistics&, const Context&, const MultishiftTuning&);

}  // namespace eigenworks
