#include "eigen/general/iteration/double_shift.hpp"

namespace eigenworks {

template <Scalar T>
std::array<kernels::Reflector3<T>, 1> move_bulge(const SchurProblem<T>& problem, Range block, Index k,
                                                 const ShiftPair& shifts, Range updated) {
  const View<T> H = problem.H;
  const Range at{k + 1, std::min(k + 4, block.end)};
  const kernels::Reflector3<T> h = k < block.begin
                                       ? reflector_along(first_column<T>(H.from(at.begin, at.begin), shifts))
                                       : clear_bulge_column(H, at, k);
  reflect_rows(H.block(at, {at.begin, updated.end}), h);
  reflect_columns(H.block({updated.begin, std::min(k + 5, block.end)}, at), h);
  if (problem.Z.rows > 0) reflect_columns(problem.Z.col_range(at), h);
  return {h};
}

template <Scalar T>
ShiftPair trailing_shifts(const SchurProblem<T>& problem, Index end) {
  ShiftPair shifts = eigenvalues_of_pair<T>(problem.H.block({end - 2, end}, {end - 2, end}));
  if (!is_complex<T> && shifts[0].imag() == 0) shifts[1] = shifts[0];
  return shifts;
}

template <Scalar T>
ShiftPair exceptional_shifts(const SchurProblem<T>& problem, Index end, Index attempt) {
  const View<const T> H = problem.H;
  // A point at the distance of the last couplings, in a direction that never repeats.
  const double radius = largest_part(H(end - 1, end - 2)) + largest_part(H(end - 2, end - 3));
  const Complex step = std::polar(radius, exceptional_shift_angle * static_cast<double>(attempt + 1));
  return {H(end - 1, end - 1) + step, H(end - 1, end - 1) + conjugate(step)};
}

#define INSTANTIATE(T)                                                                                              \
  template std::array<kernels::Reflector3<T>, 1> move_bulge(const SchurProblem<T>&, Range, Index, const ShiftPair&, \
                                                            Range);                                                 \
  template ShiftPair trailing_shifts(const SchurProblem<T>&, Index);                                                \
  template ShiftPair exceptional_shifts(const SchurProblem<T>&, Index, Index);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
