#include "dense/factor/qr.hpp"

#include "dense/transforms/block_reflector.hpp"
#include "dense/transforms/reflector.hpp"

namespace eigenworks {
namespace {

constexpr Index unblocked_columns = 12;
constexpr Index unblocked_entries = 4096;
constexpr Index widest_panel = 96;

}  // namespace

template <Scalar T>
void householder_qr(View<T> A, std::span<T> tau, const Context& ctx) {
  const Index k = std::ssize(tau);
  if (A.cols <= unblocked_columns || k <= 2 || A.rows * A.cols <= unblocked_entries) {
    for (Index j = 0; j < k; ++j) {
      const Reflector<T> h = make_reflector(A.col(j, j));
      reflect_left(A.col(j, j), conjugate(h.tau), A.from(j, j + 1));
      A(j, j) = h.beta;
      tau[j] = h.tau;
    }
    return;
  }
  // Each panel is factored the same way with narrower ones, so that nearly all of the work is in products.
  const Index width = std::min(widest_panel, round_up(ceil_div(k, 4), unblocked_columns));
  for (Index j = 0; j < k; j += width) {
    ctx.checkpoint(1 - abs_squared(ratio(k - j, k)));
    const Range cols{j, std::min(k, j + width)};
    const View<T> panel = A.block({j, A.rows}, cols);
    if (cols.end == A.cols) return householder_qr(panel, slice(tau, cols), ctx.quiet());
    factor_columns(panel, slice(tau, cols), ctx.quiet()).apply_left(Op::adjoint, A.from(j, cols.end), ctx);
  }
}

template void householder_qr(View<double>, std::span<double>, const Context&);
template void householder_qr(View<Complex>, std::span<Complex>, const Context&);
template void householder_qr(View<float>, std::span<float>, const Context&);

}  // namespace eigenworks
