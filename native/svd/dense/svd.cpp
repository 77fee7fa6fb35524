#include "svd/dense/svd.hpp"

#include "blas/drivers.hpp"
#include "dense/columns.hpp"
#include "dense/factor/explicit_qr.hpp"
#include "dense/load.hpp"
#include "dense/phases.hpp"
#include "kernels/level2.hpp"
#include "svd/dense/block_jacobi.hpp"
#include "svd/dense/by_reduction.hpp"
#include "svd/dense/one_sided_jacobi.hpp"
#include "svd/dense/preconditioning.hpp"
#include "svd/dense/solve_bidiagonal.hpp"

namespace eigenworks {
namespace {

bool needs_full_matrix(SvdMethod method) {
  return method == SvdMethod::jacobi || method == SvdMethod::block_jacobi || method == SvdMethod::lapack;
}

/// One-sided Jacobi on A itself, which need not be square.
template <class T>
SvdSolution<T> by_plain_jacobi(View<T> A, const SvdOptions& options, SvdStorage<T> storage, const Context& ctx) {
  SvdSolution<T> solution = ctx.stage_for("jacobi", 0, 1, [&](const Context& stage) {
    return SvdSolution<T>{one_sided_jacobi(A, options.vectors, stage), SvdMethod::jacobi};
  });
  solution.select(options.subset);
  if (!options.vectors) return solution;
  const Index k = std::ssize(solution.values);
  Matrix<T> U = Matrix<T>::in(storage.U, A.rows, options.full ? A.rows : k);
  if (U.cols > k) explicit_qr<T>(copy_of(solution.U), false, U, Matrix<T>(A.rows, k), ctx.quiet());
  copy(solution.U, U.col_range({0, k}));
  solution.U = std::move(U);
  solution.V = embed(std::move(solution.V), A.cols, k, storage.V, ctx);
  return solution;
}

/// The rows of a pivoted QR's triangle are far closer to orthogonal than its columns, so they are what is rotated.
template <class T>
Triplets<T> one_sided_jacobi_on_rows(View<T> R, bool vectors, const Context& ctx) {
  Triplets<T> triplets = one_sided_jacobi<T>(adjoint_of(R), vectors, ctx);
  std::swap(triplets.U, triplets.V);
  return triplets;
}

template <class T>
SvdSolution<T> by_jacobi(View<T> A, const SvdOptions& options, SvdStorage<T> storage, const Context& ctx) {
  const bool one_sided = options.method == SvdMethod::jacobi;
  if (one_sided && options.preconditioner == JacobiPreconditioner::none)
    return by_plain_jacobi(A, options, storage, ctx);
  Preconditioned<T> problem = ctx.stage_for("preconditioning", 0, 0.1, [&](const Context& stage) {
    return Preconditioned<T>(A, options.preconditioner, stage);
  });
  SvdSolution<T> solution =
      ctx.stage_for(name_of(options.method), 0.1, options.vectors ? 0.95 : 1, [&](const Context& stage) {
        if (!one_sided) return block_jacobi(problem.core(), options.blocks, options.vectors, stage);
        return SvdSolution<T>{options.preconditioner == JacobiPreconditioner::qr
                                  ? one_sided_jacobi_on_rows(problem.core(), options.vectors, stage)
                                  : one_sided_jacobi(problem.core(), options.vectors, stage),
                              options.method};
      });
  solution.select(options.subset);
  if (options.vectors) {
    ctx.stage("back-transformation", 0.95, 1,
              [&](const Context& stage) { problem.carry_back(solution, options.full, storage, stage); });
  }
  return solution;
}

template <class T>
SvdSolution<T> by_lapack(View<T> A, const SvdOptions& options, SvdStorage<T> storage, const Context& ctx) {
  const Index n = options.vectors ? A.cols : 0;
  Matrix<T> U(options.vectors ? A.rows : 0, options.vectors && options.full ? A.rows : n);
  const Matrix<T> Vh(n, n);
  SvdSolution<T> solution{{Buffer<double>(A.cols), {}, Matrix<T>::in(storage.V, n, n)}, SvdMethod::lapack};
  ctx.stage("lapack", 0, 1, [&](const Context&) { lapack::singular_values(A, solution.values, U, Vh); });
  const Index rows = U.rows;
  const Index cols = U.cols;
  solution.U = embed(std::move(U), rows, cols, storage.U, ctx);
  copy(adjoint(Vh), solution.V);
  solution.select(options.subset);
  return solution;
}

template <class T>
SvdSolution<T> of_nothing(Index rows, const SvdOptions& options, SvdStorage<T> storage) {
  SvdSolution<T> solution{{}, options.method == SvdMethod::automatic ? SvdMethod::qr : options.method};
  if (options.vectors && options.full) set_identity(solution.U = Matrix<T>::in(storage.U, rows, rows));
  return solution;
}

}  // namespace

template <Scalar T>
ScaledSvd<T> svd(View<T> A, double largest, SvdOptions options, SvdStorage<T> storage, const Context& ctx) {
  if (A.cols == 0) return {of_nothing(A.rows, options, storage)};
  int exponent = std::ilogb(safe_scale<T>(largest));
  if (options.method == SvdMethod::jacobi && largest > 0) exponent = jacobi_exponent<T> - std::ilogb(largest);
  scale(A, std::ldexp(1.0, exponent / 2));
  scale(A, std::ldexp(1.0, exponent - exponent / 2));
  options.subset = options.subset.scaled(exponent);

  if (!needs_full_matrix(options.method)) return {svd_by_reduction(A, options, storage, ctx), exponent};
  if constexpr (is_single<T>) {
    throw InvalidArgument("This method has no single-precision form.");
  } else {
    return {(options.method == SvdMethod::lapack ? by_lapack<T> : by_jacobi<T>)(A, options, storage, ctx), exponent};
  }
}

template <Scalar T>
Triplets<T> thin_svd(View<T> A, const Context& ctx, SvdMethod method) {
  SvdOptions options;
  options.method = method;
  ScaledSvd<T> solution = svd<T>(A, largest_computed_part<T>(A, ctx), options, {}, ctx.quiet());
  for (double& value : solution.values) value = std::ldexp(value, -solution.exponent);
  return {std::move(solution.values), std::move(solution.U), std::move(solution.V)};
}

ScaledSvd<double> svd_bidiagonal(Bidiagonal B, const SvdOptions& options, SvdStorage<double> storage,
                                 const Context& ctx) {
  const Index n = B.size();
  if (n > 0 && !needs_full_matrix(options.method)) return {solve_bidiagonal(B, options, storage, ctx)};
  const Matrix<double> A(n, n);
  fill(A, 0);
  for (Index j = 0; j < n; ++j) A(j, j) = B.d[j];
  for (Index j = 0; j + 1 < n; ++j) A(j, j + 1) = B.e[j];
  return svd<double>(A, std::max(largest_part(B.d), largest_part(B.e)), options, storage, ctx);
}

template <Scalar T>
void fix_svd_phases(View<T> U, View<T> V, const Context& ctx) {
  for_column_blocks(View<T>{nullptr, U.rows + V.rows, V.cols, 0}, ctx, [&](Range cols) {
    for (Index j = cols.begin; j < cols.end; ++j) {
      const T phase = fix_phase(V.col(j));
      if (j < U.cols && phase != T(1)) scale(U.col(j), phase);
    }
  });
}

#define INSTANTIATE(T)                                                                   \
  template ScaledSvd<T> svd(View<T>, double, SvdOptions, SvdStorage<T>, const Context&); \
  template Triplets<T> thin_svd(View<T>, const Context&, SvdMethod);                     \
  template void fix_svd_phases(View<T>, View<T>, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
INSTANTIATE(float)
#undef INSTANTIATE

}  // namespace eigenworks
