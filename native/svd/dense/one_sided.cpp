#include "svd/dense/one_sided.hpp"

#include "svd/dense/bidiagonalize.hpp"
#include "svd/dense/row_reflector.hpp"

namespace eigenworks {

template <Scalar T>
void bidiagonalize_one_sided(View<T> A, Bidiagonal out, View<T> vectors, std::span<T> tau, const Context& ctx) {
  const Index m = A.rows;
  const Index n = A.cols;
  const Buffer<T> row(n);
  const Buffer<T> change(m);
  const Matrix<T> thread_products(m, ctx.threads());

  for (Index k = 0; k < n; ++k) {
    ctx.checkpoint(1 - abs_squared(ratio(n - k, n)));
    const std::span<T> u = A.col(k);
    if (k > 0) add_multiple(-out.e[k - 1], A.col(k - 1), u);
    out.d[k] = normalize(u);
    if (k + 1 == n) break;

    // One pass brings the other columns C up to date with the last reflector, and finds c = Cᴴu and C·c.
    const View<T> C = A.from(0, k + 1);
    const std::span<T> c = row.first(C.cols);
    const Index threads = ctx.threads_for(static_cast<double>(m * C.cols), BidiagonalizeTuning{}.entries_per_thread);
    std::ranges::fill(c, T(0));
    ctx.parallel_for(threads, [&](Index thread) {
      const Range mine = share(C.cols, threads, thread, vector_grain);
      std::ranges::fill(thread_products.col(thread), T(0));
      constexpr Index group = 8;  // columns that stay in cache between their update and their products
      for (Index j = mine.begin; j < mine.end; j += group) {
        const Range cols{j, std::min(mine.end, j + group)};
        if (k > 0) add_outer(C.col_range(cols), change, slice(vectors.col(k - 1, k), cols));
        dot_then_add_columns(C.col_range(cols), u, 1, slice(c, cols), thread_products.col(thread));
      }
    });
    const std::span<T> product = thread_products.col(0);
    for (Index thread = 1; thread < threads; ++thread) add_multiple(1, thread_products.col(thread), product);

    // The reflector leaves only the next column with a part along u.
    const RowReflector<T> g(c, vectors.col(k, k));
    if (g.redone) {
      std::ranges::fill(product, T(0));
      add_columns(C, c, product);
    }
    out.e[k] = g.beta;
    tau[k] = g.tau;
    scale(product, g.to_first_column());
    for (Index i = 0; i < m; ++i) change[i] = product[i] - std::exchange(C(i, 0), product[i]);
  }
}

template void bidiagonalize_one_sided(View<double>, Bidiagonal, View<double>, std::span<double>, const Context&);
template void bidiagonalize_one_sided(View<Complex>, Bidiagonal, View<Complex>, std::span<Complex>, const Context&);
template void bidiagonalize_one_sided(View<float>, Bidiagonal, View<float>, std::span<float>, const Context&);

}  // namespace eigenworks
