#include "eigen/symmetric/tridiagonalize.hpp"

#include "dense/multiply.hpp"
#include "dense/transforms/reflector.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

/// Clears column j below its subdiagonal, and returns the reflector's vector.
template <class T>
std::span<T> eliminate_column(View<T> A, Index j, Tridiagonal out, std::span<T> tau) {
  const std::span<T> v = A.col(j, j + 1);
  const Reflector<T> h = make_reflector(v);
  out.d[j] = std::real(A(j, j));
  out.e[j] = h.beta;
  tau[j] = h.tau;
  return v;
}

template <class T>
void reduce_unblocked(View<T> A, Tridiagonal out, std::span<T> tau, Scratch* scratch) {
  const Index n = A.rows;
  const Buffer<T> workspace(n, scratch);
  for (Index j = 0; j + 1 < n; ++j) {
    const std::span<T> v = eliminate_column(A, j, out, tau);
    reflect_hermitian(v, tau[j], A.from(j + 1, j + 1), workspace.first(v.size()));
  }
  out.d[n - 1] = std::real(A(n - 1, n - 1));
}

/// Reduces one panel of columns at a time. Within a panel the matrix is held as A + Σ (v_k w_kᴴ + w_k v_kᴴ).
template <class T>
class PanelReduction {
 public:
  PanelReduction(Index n, const TridiagonalizeTuning& tuning, const Context& ctx)
      : tuning_(tuning),
        ctx_(ctx.quiet()),
        pairs_(n, 2 * tuning.panel),
        swapped_(n, 2 * tuning.panel),
        thread_products_(n, ctx.threads()),
        thread_overlaps_(2 * tuning.panel, ctx.threads()),
        weights_(2 * tuning.panel, 2) {}

  /// Reduces the leading columns of A and brings the rest up to date.
  void run(View<T> A, Tridiagonal out, std::span<T> tau) {
    const Index width = tuning_.panel;
    const View<T> pairs = pairs_.row_range({0, A.rows});
    for (Index j = 0; j < width; ++j) {
      const std::span<T> v = pairs.col(2 * j, j + 1);
      const std::span<T> w = pairs.col(2 * j + 1, j + 1);
      std::ranges::copy(eliminate_column(A, j, out, tau), v.begin());

      const View<T> rest = A.from(j + 1, j + 1);
      const bool more = j + 1 < width;
      multiply_implicit(rest, pairs.block({j + 1, A.rows}, {0, 2 * j}), v, w, more);
      complete_hermitian_update(v, tau[j], w);
      if (more) {
        const T newest[] = {conjugate(w[0]), 1};
        add_columns<T>(pairs.block({j + 1, A.rows}, {2 * j, 2 * j + 2}), newest, rest.col(0));
      }
    }
    const View<T> left = pairs.from(width, 0);
    const View<T> right = swapped_.row_range({0, left.rows});
    for (Index k = 0; k < left.cols; ++k) std::ranges::copy(left.col(k ^ 1), right.col(k).begin());
    add_lower_product(1, left, adjoint(right), A.from(width, width), ctx_);
  }

 private:
  /// w ← (A + pending updates)·v. While those updates are in cache, they can be applied to A's first column as well.
  void multiply_implicit(View<T> A, View<const T> pending, std::span<const T> v, std::span<T> w, bool update_first) {
    const Index m = A.rows;
    const Index threads = ctx_.threads_for(static_cast<double>(parts<T> * m * m) / 2, tuning_.entries_per_thread);
    const auto columns_of = [&](Index thread) { return triangle_share(m, threads, thread, vector_grain); };

    // Each thread takes a band of the triangle's columns, which adds to all the rows from the band's first down.
    ctx_.parallel_for(threads, [&](Index thread) {
      const Range cols = columns_of(thread);
      const std::span<T> product = slice(thread_products_.col(thread), {cols.begin, m});
      std::ranges::fill(product, T(0));
      to_and_fro(cols, m, [&](Range some) {
        add_hermitian_columns(A.block({some.begin, m}, some), v.subspan(some.begin),
                              product.subspan(some.begin - cols.begin));
      });
      const Range rows = share(m, threads, thread, vector_grain);
      dot_columns(pending.row_range(rows), slice(v, rows), thread_overlaps_.col(thread));
    });

    for (Index k = 0; k < pending.cols; ++k) {
      T overlap = 0;
      for (Index thread = 0; thread < threads; ++thread) overlap += thread_overlaps_(k ^ 1, thread);
      weights_(k, 0) = overlap;
      weights_(k, 1) = conjugate(pending(0, k ^ 1));
    }

    ctx_.parallel_for(threads, [&](Index thread) {
      const Range rows = share(m, threads, thread, vector_grain);
      std::ranges::copy(slice(thread_products_.col(0), rows), w.begin() + rows.begin);
      for (Index other = 1; other < threads; ++other) {
        const Range shared{std::max(rows.begin, columns_of(other).begin), rows.end};
        if (!shared.empty()) add_multiple(1, slice(thread_products_.col(other), shared), slice(w, shared));
      }
      add_columns(pending.row_range(rows), weights_.col(0), slice(w, rows));
      if (update_first) add_columns(pending.row_range(rows), weights_.col(1), slice(A.col(0), rows));
    });
  }

  TridiagonalizeTuning tuning_;
  Context ctx_;
  Matrix<T> pairs_;    ///< v₀, w₀, v₁, w₁, …
  Matrix<T> swapped_;  ///< w₀, v₀, w₁, v₁, …
  Matrix<T> thread_products_;
  Matrix<T> thread_overlaps_;
  Matrix<T> weights_;
};

}  // namespace

template <Scalar T>
void tridiagonalize(View<T> A, Tridiagonal out, std::span<T> tau, const Context& ctx,
                    const TridiagonalizeTuning& tuning) {
  const Index n = A.rows;
  if (n == 0) return;
  const Index unblocked = std::max(tuning.unblocked_order, tuning.panel);
  Index j = 0;
  if (n > unblocked) {
    PanelReduction<T> panels(n, tuning, ctx);
    for (; n - j > unblocked; j += tuning.panel) {
      ctx.checkpoint(1 - std::pow(ratio(n - j, n), 3));
      panels.run(A.from(j, j), out.block({j, n}), tau.subspan(j));
    }
  }
  reduce_unblocked(A.from(j, j), out.block({j, n}), tau.subspan(j), ctx.scratch());
}

#define INSTANTIATE(T) \
  template void tridiagonalize(View<T>, Tridiagonal, std::span<T>, const Context&, const TridiagonalizeTuning&);
INSTANTIATE(double)
INSTANTIATE(Complex)
INSTANTIATE(float)
#undef INSTANTIATE

}  // namespace eigenworks
