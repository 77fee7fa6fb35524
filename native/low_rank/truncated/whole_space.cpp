#include "low_rank/truncated/whole_space.hpp"

#include "dense/exponents.hpp"
#include "dense/factor/basis.hpp"
#include "dense/permutation.hpp"
#include "eigen/symmetric/eigh.hpp"
#include "kernels/level2.hpp"
#include "low_rank/truncated/triplet_extraction.hpp"
#include "svd/dense/svd.hpp"

namespace eigenworks {
namespace {

/// Up to these sizes it is faster than narrow blocks, unless the spectrum decays quickly.
constexpr Index largest_hermitian_order = 400;
constexpr Index most_rows = 160;

template <class T>
bool is_allowed(const LinearOperator<T>& A, const TruncatedOptions& options, Index max_rows) {
  return options.chooses_block && A.has_entries() && A.is_dense() && A.rows <= max_rows;
}

/// A·I, without the multiplications.
template <class T>
Matrix<T> whole_projection(const LinearOperator<T>& A, const Context& ctx) {
  Matrix<T> M(A.rows, A.cols, ctx.scratch());
  fill(M, 0);
  A.list_entries([&](Index i, Index j, T value) { M(i, j) = value; });
  ++A.passes;
  return M;
}

/// Errors of the size of the residuals, or of rounding in A, leave each value within the tolerance of its own size.
template <class T>
bool have_their_digits(std::span<const double> values, std::span<const double> residuals, double norm,
                       double tolerance) {
  const double error = std::max(largest_part(residuals), residual_floor<T> * norm);
  const double digits = std::min(tolerance, value_tolerance(tolerance)) / 4;
  return std::ranges::all_of(values, [&](double value) { return error < digits * std::abs(value); });
}

}  // namespace

template <Scalar T>
std::optional<EigshSolution<T>> eigsh_in_whole_space(const LinearOperator<T>& A, Which which,
                                                     const TruncatedOptions& options, const Context& ctx) {
  if (!is_allowed(A, options, largest_hermitian_order)) return {};
  const Index n = A.rows, k = options.k;
  const Matrix<T> H = whole_projection(A, ctx);
  double longest_column = 0;
  for (Index j = 0; j < n; ++j) longest_column = std::max(longest_column, length(H.col(j)));

  EighOptions selection;
  if (which != Which::magnitude) selection.subset.index = which == Which::smallest ? Range{0, k} : Range{n - k, n};
  const EighSolution<T> found = eigh<T>(H, longest_column, selection, ctx.quiet());
  const std::vector<Index> places = most_wanted_places(found.values, which, k);

  EigshSolution<T> solution{{gather<double>(found.values, places), take_columns(copy_of(found.vectors), places, ctx)},
                            {}};
  solution.residuals =
      subtract_multiples<T>(A.times(Op::none, solution.vectors, ctx), solution.vectors, solution.values, ctx);
  solution.norm = std::max(longest_column, largest_part(solution.values));
  if (!have_their_digits<T>(solution.values, solution.residuals, solution.norm, options.stopping.tolerance)) return {};
  return solution;
}

template <Scalar T>
std::optional<SvdsSolution<T>> svds_in_whole_space(const LinearOperator<T>& A, const TruncatedOptions& options,
                                                   const Context& ctx) {
  if (!is_allowed(A, options, most_rows)) return {};
  const Matrix<T> M = whole_projection(A, ctx);
  SvdOptions selection;
  selection.subset.index = {0, options.k};
  ScaledSvd<T> found = svd<T>(M, largest_part(View<T>(M)), selection, {}, ctx.quiet());
  shift<double>(found.values, -found.exponent);

  SvdsSolution<T> solution{{{std::move(found.values), std::move(found.U), std::move(found.V)}, {}}};
  measure_residuals<T>(solution, A.times(Op::none, solution.V, ctx), A.times(Op::adjoint, solution.U, ctx), ctx);
  solution.norm = solution.values[0];
  if (!have_their_digits<T>(solution.values, solution.residuals, solution.norm, options.stopping.tolerance)) return {};
  return solution;
}

#define INSTANTIATE(T)                                                                                           \
  template std::optional<EigshSolution<T>> eigsh_in_whole_space(const LinearOperator<T>&, Which,                 \
                                                                const TruncatedOptions&, const Context&);        \
  template std::optional<SvdsSolution<T>> svds_in_whole_space(const LinearOperator<T>&, const TruncatedOptions&, \
                                                              const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
