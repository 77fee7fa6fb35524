#include "factor/cholesky.hpp"

#include "core/entrywise.hpp"
#include "factor/triangular.hpp"
#include "kernels/level2.hpp"
#include "products/multiply.hpp"

namespace eigenworks {
namespace {

constexpr Index block = 96;

/// Returns the first pivot that is not positive, or −1.
template <class T>
Index factor_block(View<T> A) {
  StackBuffer<T, block> row;
  for (Index j = 0; j < A.cols; ++j) {
    const std::span<T> weights = row.first(j);
    for (Index k = 0; k < j; ++k) weights[k] = -conjugate(A(j, k));
    add_columns(A.block({j, A.rows}, {0, j}), weights, A.col(j, j));
    if (!(std::real(A(j, j)) > 0)) return j;
    const double root = std::sqrt(std::real(A(j, j)));
    for (T& entry : A.col(j, j)) entry /= root;
    A(j, j) = root;
  }
  return -1;
}

}  // namespace

template <Scalar T>
void cholesky(View<T> A, const std::string& name, const Context& ctx) {
  const Index n = A.rows;
  const Context quiet = ctx.quiet();
  for (Index j = 0; j < n; j += block) {
    ctx.checkpoint(1 - std::pow(ratio(n - j, n), 3));
    const Range cols{j, std::min(n, j + block)};
    if (const Index failed = factor_block(A.block(cols, cols)); failed >= 0) {
      throw NotPositiveDefinite(name, j + failed);
    }
    const View<T> below = A.block({cols.end, n}, cols);
    solve_triangular(Side::right, lower(A.block(cols, cols)).adjoint(), below, quiet);
    add_lower_product(-1, below, adjoint(below), A.from(cols.end, cols.end), quiet);
  }
}

template void cholesky(View<double>, const std::string&, const Context&);
template void cholesky(View<Complex>, const std::string&, const Context&);

}  // namespace eigenworks
