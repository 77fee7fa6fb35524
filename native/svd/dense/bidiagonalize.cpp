#include "svd/dense/bidiagonalize.hpp"

#include "dense/multiply.hpp"
#include "svd/dense/row_reflector.hpp"

namespace eigenworks {
namespace {

template <class T>
struct Outputs {
  Bidiagonal B;
  std::span<T> left_tau;
  std::span<T> right_tau;

  Outputs from(Index j) const { return {B.block({j, B.size()}), left_tau.subspan(j), right_tau.subspan(j)}; }

  void clear_column(View<T> A, Index j) const {
    const Reflector<T> h = make_reflector(A.col(j, j));
    B.d[j] = h.beta;
    left_tau[j] = h.tau;
  }

  void record_row(View<T> A, Index j, Reflector<T> g, std::span<const T> v) const {
    B.e[j] = g.beta;
    right_tau[j] = g.tau;
    store_in_row(v, A.block({j, j + 1}, {j + 1, A.cols}));
  }
};

template <class T>
void reduce_unblocked(View<T> A, Outputs<T> out, Scratch* scratch) {
  const Buffer<T> row(A.cols, scratch);
  for (Index j = 0; j < A.cols; ++j) {
    out.clear_column(A, j);
    if (j + 1 == A.cols) break;
    reflect_left(A.col(j, j), conjugate(out.left_tau[j]), A.from(j, j + 1));
    const std::span<T> v = row.subspan(j + 1);
    for (Index k = j + 1; k < A.cols; ++k) row[k] = conjugate(A(j, k));
    const Reflector<T> g = make_reflector(v);
    out.record_row(A, j, g, v);
    reflect_right(v, g.tau, A.from(j + 1, j + 1));
  }
}

/// Reduces one panel at a time. Within a panel the matrix is held as A + P·Qᴴ, with two columns for each step.
template <class T>
class PanelReduction {
 public:
  PanelReduction(View<T> A, const BidiagonalizeTuning& tuning, const Context& ctx)
      : tuning_(tuning),
        ctx_(ctx.quiet()),
        P_(A.rows, 2 * tuning.panel),
        Q_(A.cols, 2 * tuning.panel),
        row_(A.cols),
        thread_products_(A.rows, ctx.threads()),
        thread_overlaps_(2 * tuning.panel, ctx.threads()),
        weights_(2 * tuning.panel, 2) {}

  void run(View<T> A, Outputs<T> out) {
    const Index width = tuning_.panel;
    for (Index j = 0; j < width; ++j) {
      const Index threads =
          ctx_.threads_for(static_cast<double>(parts<T> * A.rows * A.cols), tuning_.entries_per_thread);
      const Step step{A.from(j, j + 1),
                      P_.block({j, A.rows}, {0, 2 * j + 2}),
                      Q_.block({j + 1, A.cols}, {0, 2 * j + 2}),
                      slice(row_, {j + 1, A.cols}),
                      2 * j,
                      threads};
      out.clear_column(A, j);
      std::ranges::copy(A.col(j, j), step.P.col(step.pending).begin());
      find_row(step, out.left_tau[j]);

      const std::span<T> v = step.Q.col(step.pending + 1);
      const RowReflector<T> g(step.c, v);
      if (g.redone) multiply_again(step);
      out.record_row(A, j, g, v);
      find_next_column(step, g.to_first_column());
    }
    // The next column is up to date already.
    add_product(1, P_.row_range({width, A.rows}), adjoint(Q_.row_range({width + 1, A.cols})), A.from(width, width + 1),
                ctx_);
  }

 private:
  struct Step {
    View<T> A;  ///< From the pivot row down, and to the right of the pivot column.
    View<T> P;  ///< Its last two columns are this step's u and x.
    View<T> Q;  ///< Its last two columns are this step's y and v.
    std::span<T> c;
    Index pending;
    Index threads;
  };

  T total_overlap(Index k, Index threads) const {
    T total = 0;
    for (Index thread = 0; thread < threads; ++thread) total += thread_overlaps_(k, thread);
    return total;
  }

  /// Finds cᴴ, the pivot row after the left reflector, and in the same pass the threads' parts of A·c and Qᴴc.
  void find_row(const Step& s, T tau) {
    const std::span<const T> u = s.P.col(s.pending);
    ctx_.parallel_for(s.threads, [&](Index thread) {
      const Range rows = share(s.A.rows, s.threads, thread, vector_grain);
      dot_columns(s.P.block(rows, {0, s.pending}), slice(u, rows), thread_overlaps_.col(thread));
    });
    for (Index k = 0; k < s.pending; ++k) {
      weights_(k, 0) = conjugate(s.P(0, k));
      weights_(k, 1) = -tau * total_overlap(k, s.threads);
    }
    ctx_.parallel_for(s.threads, [&](Index thread) {
      const Range cols = share(s.A.cols, s.threads, thread, vector_grain);
      const View<T> earlier = s.Q.block(cols, {0, s.pending});
      const std::span<T> c = slice(s.c, cols);
      const std::span<T> y = slice(s.Q.col(s.pending), cols);
      for (Index k = 0; k < cols.size(); ++k) y[k] = conjugate(s.A(0, cols.begin + k));
      add_columns(earlier, weights_.col(0), y);
      std::ranges::copy(y, c.begin());
      add_columns(earlier, weights_.col(1), c);

      const std::span<T> product = thread_products_.col(thread).first(s.A.rows);
      std::ranges::fill(product, T(0));
      to_and_fro(cols, s.A.cols,
                 [&](Range some) { dot_then_add_columns(s.A.col_range(some), u, -tau, slice(s.c, some), product); });
      // y held the row before the reflector; the change is what the reflector adds to every row, in proportion to u.
      for (Index k = 0; k < cols.size(); ++k) y[k] = c[k] - y[k];
      dot_columns(s.Q.block(cols, {0, s.pending + 1}), c, thread_overlaps_.col(thread));
    });
  }

  void multiply_again(const Step& s) {
    fill(thread_products_, 0);
    fill(thread_overlaps_, 0);
    add_columns(s.A, s.c, thread_products_.col(0));
    dot_columns(s.Q.col_range({0, s.pending + 1}), s.c, thread_overlaps_.col(0));
  }

  /// Forms the next pivot column, after the right reflector, and x, the change that the reflector made to it.
  void find_next_column(const Step& s, double factor) {
    for (Index k = 0; k <= s.pending; ++k) {
      weights_(k, 0) = conjugate(s.Q(0, k));
      weights_(k, 1) = total_overlap(k, s.threads);
    }
    ctx_.parallel_for(s.threads, [&](Index thread) {
      const Range rows = share(s.A.rows - 1, s.threads, thread, vector_grain) + 1;
      const View<T> earlier = s.P.block(rows, {0, s.pending + 1});
      const std::span<T> column = slice(s.A.col(0), rows);
      const std::span<T> x = slice(s.P.col(s.pending + 1), rows);
      std::ranges::copy(slice(thread_products_.col(0), rows), x.begin());
      for (Index other = 1; other < s.threads; ++other) add_multiple(1, slice(thread_products_.col(other), rows), x);
      add_columns(earlier, weights_.col(1), x);
      add_columns(earlier, weights_.col(0), column);
      for (Index i = 0; i < rows.size(); ++i) {
        const T after = factor * x[i];
        x[i] = after - column[i];
        column[i] = after;
      }
    });
  }

  BidiagonalizeTuning tuning_;
  Context ctx_;
  Matrix<T> P_;
  Matrix<T> Q_;
  Buffer<T> row_;
  Matrix<T> thread_products_;
  Matrix<T> thread_overlaps_;
  Matrix<T> weights_;
};

}  // namespace

template <Scalar T>
void bidiagonalize(View<T> A, Bidiagonal out, std::span<T> left_tau, std::span<T> right_tau, const Context& ctx,
                   const BidiagonalizeTuning& tuning) {
  const Index n = A.cols;
  const Outputs<T> outputs{out, left_tau, right_tau};
  const Index unblocked = std::max(tuning.unblocked_cols, tuning.panel);
  Index j = 0;
  if (n > unblocked) {
    PanelReduction<T> panels(A, tuning, ctx);
    for (; n - j > unblocked; j += tuning.panel) {
      ctx.checkpoint(1 - std::pow(ratio(n - j, n), 3));
      panels.run(A.from(j, j), outputs.from(j));
    }
  }
  reduce_unblocked(A.from(j, j), outputs.from(j), ctx.scratch());
}

template void bidiagonalize(View<double>, Bidiagonal, std::span<double>, std::span<double>, const Context&,
                            const BidiagonalizeTuning&);
template void bidiagonalize(View<Complex>, Bidiagonal, std::span<Complex>, std::span<Complex>, const Context&,
                            const BidiagonalizeTuning&);
template void bidiagonalize(View<float>, Bidiagonal, std::span<float>, std::span<float>, const Context&,
                            const BidiagonalizeTuning&);

}  // namespace eigenworks
