#include "eigen/general/schur.hpp"

#include "blas/drivers.hpp"
#include "dense/columns.hpp"
#include "dense/load.hpp"
#include "dense/multiply.hpp"
#include "dense/permutation.hpp"
#include "eigen/general/balance.hpp"
#include "eigen/general/iteration/hessenberg.hpp"
#include "eigen/general/sorting.hpp"

namespace eigenworks {
namespace {

template <class T>
void rescale(View<T> A, double factor, const Context& ctx) {
  for_column_blocks(A, ctx, [&](Range cols) { scale(A.col_range(cols), factor); });
}

/// Reads the eigenvalues, then undoes `normalize_entries` on them and on S.
template <class T>
Buffer<Complex> values_at_true_scale(View<T> S, double factor, const Context& ctx) {
  Buffer<Complex> values = eigenvalues_of_schur_form<T>(S, ctx.scratch());
  scale(values, 1 / factor);
  rescale(S, 1 / factor, ctx);
  return values;
}

template <class T>
void iterate(const SchurProblem<T>& problem, const SchurOptions& options, SchurOutcome& outcome, const Context& ctx) {
  if (options.method == SchurMethod::extended) {
    if constexpr (is_complex<T>) return extended_qr(problem, options.extended, outcome.statistics, ctx);
    throw InvalidArgument("The extended QR iteration needs complex entries.");
  }
  if (multishift_qr(problem, outcome.statistics, ctx, options.multishift)) return;
  if (options.method != SchurMethod::automatic) throw NoConvergence("The multishift QR iteration");
  outcome.method = SchurMethod::lapack;
  const Matrix<T> rest(problem.Z.rows, problem.Z.rows);
  lapack::schur<T>(problem.H, rest);
  if (!rest.empty()) multiply_in_place(problem.Z, rest, ctx.quiet());
}

}  // namespace

template <Scalar T>
double normalize_entries(View<T> A, const Context& ctx) {
  const double largest = largest_part_or_infinity<T>(A, ctx);
  if (largest == infinity) throw Error("ERR_NON_FINITE", "The Schur form overflows. Scale the matrix down.");
  const double factor = unit_scale<T>(largest);
  rescale(A, factor, ctx);
  return factor;
}

template <Scalar T>
SchurOutcome schur(View<T> A, View<T> Z, const SchurOptions& options, bool permute, const Context& ctx) {
  SchurOutcome outcome;
  if (options.method != SchurMethod::automatic) outcome.method = options.method;
  if (A.rows == 0) return outcome;
  const double factor = normalize_entries(A, ctx);
  if (options.method == SchurMethod::lapack) {
    ctx.stage("lapack", 0, 1, [&](const Context&) { lapack::schur(A, Z); });
  } else {
    Isolation isolation;
    ctx.stage("hessenberg", 0, 0.35, [&](const Context& stage) {
      if (permute) isolation = isolate_eigenvalues(A, stage);
      reduce_to_hessenberg(A, Z, stage);
    });
    ctx.stage(name_of(outcome.method), 0.35, 1, [&](const Context& stage) {
      iterate<T>({A, Z, !Z.empty()}, options, outcome, stage);
      if (!isolation.order.empty()) unpermute_rows(Z, isolation.order, stage);
    });
  }
  outcome.values = values_at_true_scale(A, factor, ctx);
  return outcome;
}

template <Scalar T>
Buffer<Complex> sort_schur_form(View<T> S, View<T> Z, std::span<char> selected, const Context& ctx) {
  const double factor = normalize_entries(S, ctx);
  move_selected_to_top(SchurProblem<T>{S, Z}, selected, ctx);
  return values_at_true_scale(S, factor, ctx);
}

#define INSTANTIATE(T)                                                                      \
  template double normalize_entries(View<T>, const Context&);                               \
  template SchurOutcome schur(View<T>, View<T>, const SchurOptions&, bool, const Context&); \
  template Buffer<Complex> sort_schur_form(View<T>, View<T>, std::span<char>, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
