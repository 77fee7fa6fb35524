#include "dense/factor/explicit_qr.hpp"

#include "dense/columns.hpp"
#include "dense/factor/pivoted_qr.hpp"
#include "dense/factor/qr.hpp"
#include "dense/factor/tall_qr.hpp"
#include "dense/transforms/block_reflector.hpp"

namespace eigenworks {

template <Scalar T>
std::vector<Index> explicit_qr(View<T> A, bool pivot, View<T> Q, View<T> R, const Context& ctx) {
  const Index k = std::min(A.rows, A.cols);
  std::vector<Index> order;
  constexpr Index tall_aspect = 16;  // from this ratio of rows to columns, blocks of rows are factored apart
  if (!pivot && Q.cols == A.cols && A.rows >= tall_aspect * A.cols) {
    const TallQr<T> qr(A, ctx.part(0, 0.4));
    copy(qr.triangle(ctx.scratch()), R);
    Matrix<T> identity = identity_of<T>(k, ctx.scratch());
    qr.multiply_q(std::move(identity), k, Q, ctx.part(0.4, 1));
  } else {
    const Buffer<T> tau(k, ctx.scratch());
    if (pivot) {
      const Buffer<Index> pivots = pivoted_qr(A, tau, ctx.part(0, 0.6));
      order.assign(pivots.begin(), pivots.end());
    } else {
      householder_qr(A, tau, ctx.part(0, 0.6));
    }
    copy_upper(A, R);
    form_q(A.col_range({0, k}), tau, Q, ctx.part(0.6, 1));
  }

  const Buffer<double> signs(k, ctx.scratch());
  for (Index i = 0; i < k; ++i) signs[i] = std::real(R(i, i)) < 0 ? -1 : 1;
  for_column_blocks(Q.col_range({0, k}), ctx, [&](Range cols) {
    for (Index j = cols.begin; j < cols.end; ++j) scale(Q.col_range({j, j + 1}), signs[j]);
  });
  for (Index j = 0; j < R.cols; ++j) {
    for (Index i = 0; i < std::min(j + 1, k); ++i) R(i, j) *= signs[i];
  }
  return order;
}

template <Scalar T>
void orthonormalize(View<T> Y, const Context& ctx) {
  explicit_qr<T>(Y, false, Y, Matrix<T>(Y.cols, Y.cols, ctx.scratch()), ctx);
}

#define INSTANTIATE(T)                                                                      \
  template std::vector<Index> explicit_qr(View<T>, bool, View<T>, View<T>, const Context&); \
  template void orthonormalize(View<T>, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
INSTANTIATE(float)
#undef INSTANTIATE

}  // namespace eigenworks
