#include "svd/dense/polar.hpp"

#include "dense/factor/null_space.hpp"
#include "dense/spectral_product.hpp"
#include "dense/symmetry.hpp"
#include "eigen/functions/schur_basis.hpp"
#include "eigen/general/schur.hpp"
#include "eigen/symmetric/eigh.hpp"
#include "kernels/level2.hpp"
#include "svd/dense/svd.hpp"

namespace eigenworks {
namespace {

/// With A = V·Λ·Vᴴ, U = V·sign(Λ)·Vᴴ and P = V·|Λ|·Vᴴ.
template <class T>
void polar_of_hermitian(View<T> A, View<T> U, View<T> P, const Context& ctx) {
  const double rounding = rounding_level<T>(A);
  const EighSolution<T> pairs = eigh<T>(A, 1, {}, ctx.part(0, 0.8));
  ctx.stage("polar factors", 0.8, 1, [&](const Context& stage) {
    // U = I − 2·V·Vᴴ over the negative values, which is exactly I for a semidefinite matrix.
    const Index negative = std::ranges::lower_bound(pairs.values, -rounding) - pairs.values.begin();
    spectral_product<T, double>(pairs.vectors.col_range({0, negative}), Buffer<double>(negative, -2.0), U, stage);
    for (Index j = 0; j < U.cols; ++j) U(j, j) += 1;
    for (double& value : pairs.values) value = std::abs(value);
    spectral_product<T, double>(pairs.vectors, pairs.values, P, stage);
  });
}

/// With A = W·Σ·Vᴴ, U = W·Vᴴ and P = V·Σ·Vᴴ.
template <class T>
void polar_by_svd(View<T> A, View<T> U, View<T> P, const Context& ctx) {
  const bool wide = A.rows < A.cols;
  const Matrix<T> tall = wide ? adjoint_of(A, ctx.scratch()) : Matrix<T>::in(A, A.rows, A.cols);
  const ScaledSvd<T> triplets = svd<T>(tall, 1, {}, {tall, {}}, ctx.part(0, 0.85));
  const View<T> W = wide ? triplets.V : triplets.U, V = wide ? triplets.U : triplets.V;
  ctx.stage("polar factors", 0.85, 1, [&](const Context& stage) {
    multiply(W, adjoint(V), U, stage.part(0, 0.6));
    spectral_product<T, double>(V, triplets.values, P, stage.part(0.6, 1));
  });
}

}  // namespace

template <Scalar T>
void polar_decomposition(View<T> A, View<T> U, View<T> P, const Context& ctx) {
  if (A.empty()) return fill(P, 0);
  const double factor = normalize_entries(A, ctx);
  (A.rows == A.cols && is_hermitian<T>(A, ctx) ? polar_of_hermitian<T> : polar_by_svd<T>)(A, U, P, ctx);
  scale(P, 1 / factor);
  require_in_range<T>(P, "The factor p of a", ctx);
}

template void polar_decomposition(View<double>, View<double>, View<double>, const Context&);
template void polar_decomposition(View<Complex>, View<Complex>, View<Complex>, const Context&);

}  // namespace eigenworks
