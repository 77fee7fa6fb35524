#include "eigen/symmetric/eigh_tridiagonal.hpp"

#include "blas/drivers.hpp"
#include "dense/columns.hpp"
#include "dense/phases.hpp"
#include "eigen/symmetric/jacobi.hpp"
#include "eigen/tridiagonal/bisection.hpp"
#include "eigen/tridiagonal/divide_and_conquer.hpp"
#include "eigen/tridiagonal/qr_iteration.hpp"
#include "eigen/tridiagonal/selected_pairs.hpp"

namespace eigenworks {
namespace {

Matrix<double> expand(Tridiagonal T) {
  Matrix<double> A(T.size(), T.size());
  fill(A, 0);
  for (Index j = 0; j < T.size(); ++j) A(j, j) = T.d[j];
  for (Index j = 0; j + 1 < T.size(); ++j) A(j + 1, j) = T.e[j];
  return A;
}

/// For the methods that can only find every pair.
Eigenpairs<double> solve_whole(Tridiagonal T, EighMethod method, const Request<double>& request, const Context& ctx) {
  Matrix<double> Z =
      request.vectors ? Matrix<double>::in(request.storage, T.size(), T.size(), ctx.scratch()) : Matrix<double>();
  if (method == EighMethod::jacobi) {
    jacobi_eigen<double>(expand(T), T.d, Z, ctx);
  } else if (method == EighMethod::lapack) {
    lapack::tridiagonal_eigen(T.d, T.e, Z);
  } else {
    set_identity(Z, ctx);
    tridiagonal_qr(T, Z, ctx);
  }
  return select(T.d, std::move(Z), request.subset, ctx.scratch());
}

Eigenpairs<double> solve_by(Tridiagonal T, EighMethod method, const Request<double>& request, const Context& ctx) {
  switch (method) {
    case EighMethod::divide_and_conquer:
      return tridiagonal_divide_and_conquer(T, request, ctx);
    case EighMethod::mrrr:
      return selected_eigenpairs(T, VectorMethod::mrrr, request, ctx);
    case EighMethod::bisection:
      return selected_eigenpairs(T, VectorMethod::inverse_iteration, request, ctx);
    default:
      return solve_whole(T, method, request, ctx);
  }
}

/// Divide and conquer multiplies its vectors, which is worth doing in floats. The others work in double throughout.
Eigenpairs<float> solve_by(Tridiagonal T, EighMethod method, const Request<float>& request, const Context& ctx) {
  if (method == EighMethod::divide_and_conquer && request.vectors)
    return tridiagonal_divide_and_conquer(T, request, ctx);
  Eigenpairs<double> found = solve_by(T, method, Request<double>{request.subset, request.vectors, {}}, ctx);
  return {std::move(found.values), narrowed(std::move(found.vectors), request.storage, ctx), found.rescued};
}

/// Whether some row of a normalized T is far smaller than the largest.
bool is_graded(Tridiagonal T) {
  constexpr double small_row = 0x1p-8;
  for (Index i = 0; i < T.size(); ++i) {
    if (T.row_sum(i) < small_row) return true;
  }
  return false;
}

Index count_wanted(Tridiagonal T, const Subset& subset) {
  if (!subset.by_value()) return intersection(subset.index, {0, T.size()}).size();
  const SturmCounter sturm(T);
  return subset.locate_by([&](double x) { return sturm.at_most(x); }).size();
}

}  // namespace

EighMethod choose_method(Index n, Index count, bool vectors, bool is_graded, const EighTuning& tuning) {
  const bool bisects_all = !is_graded && n > tuning.least_bisection_order && n <= tuning.most_bisection_order;
  if (!vectors && bisects_all) return EighMethod::bisection;
  if (n <= tuning.qr_order) return EighMethod::qr;
  if (vectors) return ratio(count, n) <= tuning.mrrr_share ? EighMethod::mrrr : EighMethod::divide_and_conquer;
  if (ratio(count, n) <= tuning.bisection_share) return EighMethod::bisection;
  return n <= tuning.graded_qr_order ? EighMethod::qr : EighMethod::divide_and_conquer;
}

template <std::floating_point Entry>
EighSolution<Entry> solve_tridiagonal(Tridiagonal T, EighMethod method, Request<Entry> request, const Context& ctx) {
  const double factor = T.normalize();
  request.subset = request.subset.scaled(std::ilogb(factor));
  if (method == EighMethod::automatic)
    method =
        choose_method(T.size(), count_wanted(T, request.subset), request.vectors, !request.vectors && is_graded(T));

  EighSolution<Entry> solution{{}, method};
  if (T.size() == 0) return solution;
  ctx.stage(name_of(method), 0, 1,
            [&](const Context& stage) { solution = {solve_by(T, method, request, stage), method}; });
  scale(solution.values, 1 / factor);
  return solution;
}

template EighSolution<double> solve_tridiagonal(Tridiagonal, EighMethod, Request<double>, const Context&);
template EighSolution<float> solve_tridiagonal(Tridiagonal, EighMethod, Request<float>, const Context&);

EighSolution<double> eigh_tridiagonal(Tridiagonal T, EighMethod method, const Request<double>& request,
                                      const Context& ctx) {
  EighSolution<double> solution = solve_tridiagonal(T, method, request, ctx);
  fix_phases(solution.vectors, ctx);
  return solution;
}

}  // namespace eigenworks
