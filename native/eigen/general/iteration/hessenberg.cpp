#include "eigen/general/iteration/hessenberg.hpp"

#include "dense/columns.hpp"
#include "dense/multiply.hpp"
#include "dense/transforms/block_reflector.hpp"
#include "dense/transforms/reflector.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

template <class T>
struct Outputs {
  std::span<T> tau;
  std::span<double> subdiagonal;

  std::span<T> clear_column(View<T> A, Index j) const {
    const Reflector<T> h = make_reflector(A.col(j, j + 1));
    tau[j] = h.tau;
    subdiagonal[j] = h.beta;
    return A.col(j, j + 1);
  }
};

/// Reduces one panel at a time. Within it, with Q = I − V·S·Vᴴ and Y = A·V·S, the matrix is held as Qᴴ·(A − Y·Vᴴ).
/// The product A·v is limited by memory, so the same pass computes Aᴴ·v at little cost.
template <class T>
class PanelReduction {
 public:
  PanelReduction(View<T> A, Outputs<T> out, const HessenbergTuning& tuning, const Context& ctx)
      : A_(A),
        out_(out),
        tuning_(tuning),
        ctx_(ctx.quiet()),
        left_(A.rows, 2 * tuning.panel),
        right_(2 * tuning.panel, A.rows),
        images_(A.rows, tuning.panel),
        S_(tuning.panel, tuning.panel),
        small_(tuning.panel, 2),
        thread_products_(A.rows, ctx.threads()) {}

  void run(Index first) {
    const Index n = A_.rows;
    const Index width = tuning_.panel;
    const Range rows{first + 1, n};
    const View<T> Y = left_.block(rows, {0, width});
    const View<T> V = left_.block(rows, {width, 2 * width});
    fill(S_, 0);
    fill(V.row_range({0, width}), 0);
    for (Index k = 0; k < width; ++k) {
      const Index j = first + k;
      if (k > 0) bring_up_to_date(slice(A_.col(j), rows), V.col_range({0, k}), Y.col_range({0, k}));
      const std::span<const T> v = out_.clear_column(A_, j);
      std::ranges::copy(v, &V(k, k));

      const std::span<T> overlaps = small_.col(0).first(k);
      dot_columns(V.block({k, V.rows}, {0, k}), v, overlaps);
      scale(overlaps, -1.0);
      multiply_vector(A_.block(rows, {j + 1, n}), V.col(k), Y.col_range({0, k}), overlaps, Y.col(k),
                      images_.col(k, j + 1));
      scale(Y.col(k), out_.tau[j]);
      add_columns(S_.block({0, k}, {0, k}), overlaps, S_.col(k));
      scale(S_.col(k), out_.tau[j]);
      S_(k, k) = out_.tau[j];
    }
    update_around(rows, {first + width, n});
  }

 private:
  /// The columns after the panel lose [Y V]·[Vᴴ; Sᴴ·(VᴴA − VᴴY·Vᴴ)] in one product, and the rows above it are
  /// multiplied by Q.
  void update_around(Range rows, Range cols) const {
    const Index width = tuning_.panel;
    const View<T> V = left_.block(rows, {width, 2 * width});
    const Matrix<T> crossed(width, width);
    multiply(adjoint(V), left_.block(rows, {0, width}), crossed, ctx_);
    const Context serial = ctx_.serial();
    const Index threads = ctx_.threads_for(static_cast<double>(cols.size()), 64);
    ctx_.parallel_for(threads, [&](Index thread) {
      const Range some = share(cols.size(), threads, thread, vector_grain) + cols.begin;
      const View<T> Vh = right_.block({0, width}, some);
      const Matrix<T> overlap(width, some.size());
      copy(adjoint(left_.block(some, {width, 2 * width})), Vh);
      copy(adjoint(images_.row_range(some)), overlap);
      add_product(-1, crossed, Vh, overlap, serial);
      multiply(adjoint(S_), overlap, right_.block({width, 2 * width}, some), serial);
    });
    add_product(-1, left_.row_range(rows), right_.col_range(cols), A_.block(rows, cols), ctx_);
    BlockReflector<T>(V, S_).apply_right(Op::none, A_.block({0, rows.begin}, rows), ctx_);
  }

  void bring_up_to_date(std::span<T> column, View<const T> V, View<const T> Y) const {
    const Index k = V.cols;
    const std::span<T> x = small_.col(0).first(k);
    const std::span<T> y = small_.col(1).first(k);
    for (Index i = 0; i < k; ++i) x[i] = -conjugate(V(k - 1, i));
    add_columns(Y, x, column);
    dot_columns(V, column, x);
    dot_columns(S_.block({0, k}, {0, k}), x, y);
    scale(y, -1.0);
    add_columns(V, y, column);
  }

  /// y ← M·v + Y·weights and w ← Mᴴ·u, where v is u without its leading zeros.
  void multiply_vector(View<const T> M, std::span<const T> u, View<const T> Y, std::span<const T> weights,
                       std::span<T> y, std::span<T> w) const {
    const std::span<const T> v = u.last(M.cols);
    const Index threads = ctx_.threads_for(static_cast<double>(parts<T> * M.rows * M.cols), tuning_.entries_per_thread);
    ctx_.parallel_for(threads, [&](Index thread) {
      const std::span<T> sum = thread == 0 ? y : thread_products_.col(thread).first(M.rows);
      std::ranges::fill(sum, T(0));
      const Range rows = share(M.rows, threads, thread, vector_grain);
      add_columns(Y.row_range(rows), weights, slice(sum, rows));
      to_and_fro(share(M.cols, threads, thread, vector_grain), M.cols,
                 [&](Range cols) { add_and_dot_columns(M.col_range(cols), slice(v, cols), sum, u, slice(w, cols)); });
    });
    for (Index thread = 1; thread < threads; ++thread) add_multiple(1, thread_products_.col(thread).first(M.rows), y);
  }

  View<T> A_;
  Outputs<T> out_;
  HessenbergTuning tuning_;
  Context ctx_;
  Matrix<T> left_;  ///< [Y V]
  Matrix<T> right_;
  Matrix<T> images_;  ///< Aᴴ·V
  Matrix<T> S_, small_, thread_products_;
};

}  // namespace

template <Scalar T>
void reduce_to_hessenberg(View<T> A, View<T> Q, const Context& ctx, const HessenbergTuning& tuning) {
  const Index n = A.rows;
  const Index start = hessenberg_columns<T>(A);
  set_identity(Q, ctx);
  if (start + 2 >= n) return;
  const Buffer<T> tau(n - 1, ctx.scratch());
  const Buffer<double> subdiagonal(n - 1, ctx.scratch());
  const Outputs<T> out{tau, subdiagonal};
  const Context reducing = ctx.part(0, Q.empty() ? 1 : 0.85);

  Index j = start;
  if (const Index unblocked = std::max(tuning.unblocked_order, tuning.panel); n - j > unblocked) {
    PanelReduction<T> panels(A, out, tuning, ctx);
    for (; n - j > unblocked; j += tuning.panel) {
      reducing.checkpoint(1 - abs_squared(ratio(n - j, n)));
      panels.run(j);
    }
  }
  for (; j + 1 < n; ++j) {
    const std::span<const T> v = out.clear_column(A, j);
    reflect_right(v, tau[j], A.from(0, j + 1));
    reflect_left(v, conjugate(tau[j]), A.from(j + 1, j + 1));
  }

  if (!Q.empty())
    form_similarity_q<T>(A.from(start, start), tau.subspan(start), Q.from(start, start), ctx.part(0.85, 1));
  for (j = start; j + 1 < n; ++j) {
    std::ranges::fill(A.col(j, j + 1), T(0));
    A(j + 1, j) = subdiagonal[j];
  }
}

template void reduce_to_hessenberg(View<double>, View<double>, const Context&, const HessenbergTuning&);
template void reduce_to_hessenberg(View<Complex>, View<Complex>, const Context&, const HessenbergTuning&);

}  // namespace eigenworks
