#include "symmetric/eigh.hpp"

#include "factor/phases.hpp"
#include "products/multiply.hpp"
#include "symmetric/tridiagonal_qr.hpp"
#include "symmetric/tridiagonalize.hpp"

namespace eigenworks {
namespace {

/// Q ← Q·(the eigenvectors of T).
void rotate_into(Tridiagonal T, View<double> Q, const Context& ctx) { tridiagonal_qr(T, Q, ctx); }

/// The paper's variant II: rotating a real matrix and multiplying once is cheaper than rotating a complex one.
void rotate_into(Tridiagonal T, View<Complex> Q, const Context& ctx) {
  const Matrix<double> W(Q.cols, Q.cols);
  set_identity(W, ctx);
  tridiagonal_qr(T, W, ctx.part(0, 0.6));
  multiply_in_place(Q, W, ctx.part(0.6, 1));
}

}  // namespace

template <Scalar T>
void eigh(View<T> A, double largest, std::span<double> values, bool vectors, const Context& ctx) {
  const Index n = A.rows;
  if (n == 0) return;
  const double factor = safe_scale(largest);
  scale(A, factor);

  const Buffer<double> e(n - 1);
  const Buffer<T> tau(n - 1);
  const Tridiagonal reduced{values, e};
  const double reduction_share = vectors ? 0.25 : 0.7;
  ctx.stage("reduction", 0, reduction_share, [&](const Context& stage) { tridiagonalize(A, reduced, tau, stage); });
  if (vectors) {
    ctx.stage("back-transformation", reduction_share, 0.4,
              [&](const Context& stage) { form_tridiagonal_q(A, tau, stage); });
    ctx.stage("qr", 0.4, 1, [&](const Context& stage) {
      rotate_into(reduced, A, stage);
      fix_phases(A, stage);
    });
  } else {
    ctx.stage("qr", reduction_share, 1, [&](const Context& stage) { tridiagonal_qr(reduced, {}, stage); });
  }
  scale(values, 1 / factor);
}

void eigh_tridiagonal(Tridiagonal T, View<double> Z, const Context& ctx) {
  ctx.stage("qr", 0, 1, [&](const Context& stage) {
    set_identity(Z, stage);
    tridiagonal_qr(T, Z, stage);
    fix_phases(Z, stage);
  });
}

template void eigh(View<double>, double, std::span<double>, bool, const Context&);
template void eigh(View<Complex>, double, std::span<double>, bool, const Context&);

}  // namespace eigenworks
