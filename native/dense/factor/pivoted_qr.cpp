#include "dense/factor/pivoted_qr.hpp"

#include <ranges>

#include "dense/columns.hpp"
#include "dense/multiply.hpp"
#include "dense/permutation.hpp"
#include "dense/transforms/reflector.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

constexpr Index panel = 24;

/// Within a panel the rows below the finished ones are held as A + V·F, and only the pivot column and row are formed
/// (Quintana-Ortí, Sun and Bischof, 1998).
template <class T>
class PivotedFactorization {
 public:
  PivotedFactorization(View<T> A, const WeightedPivoting& pivoting, const Context& ctx)
      : A_(A),
        pivoting_(pivoting),
        ctx_(ctx.quiet()),
        F_(panel, A.cols, ctx.scratch()),
        lengths_(A.cols, ctx.scratch()),
        last_measured_(A.cols, ctx.scratch()),
        order_(identity_order(A.cols, ctx.scratch())) {
    for_column_blocks(A, ctx, [&](Range cols) {
      for (Index k = cols.begin; k < cols.end; ++k) measure(k, A.col(k));
    });
  }

  void factor_panel(Range cols, std::span<T> tau) {
    for (Index j = cols.begin; j < cols.end; ++j) {
      bring_longest_to(j);
      const View<T> V = A_.block({j, A_.rows}, {cols.begin, j});
      add_columns(V, F_.col(j), A_.col(j, j));
      const Reflector<T> h = make_reflector(A_.col(j, j));
      tau[j] = h.tau;
      finish_row(j, A_.block({j, A_.rows}, {cols.begin, j + 1}), h.tau);
      A_(j, j) = h.beta;
    }
    add_product(1, A_.block({cols.end, A_.rows}, cols), F_.block({0, cols.size()}, {cols.end, A_.cols}),
                A_.from(cols.end, cols.end), ctx_);
  }

  Buffer<Index> order() && { return std::move(order_); }

 private:
  void measure(Index k, std::span<T> rest) {
    lengths_[k] = length(rest);
    if (lengths_[k] > 0 && lengths_[k] <= pivoting_.noise) {
      std::ranges::fill(rest, T(0));
      lengths_[k] = 0;
    }
    last_measured_[k] = lengths_[k];
  }

  Index longest_from(Index j) const {
    if (pivoting_.weights.empty()) return std::max_element(lengths_.begin() + j, lengths_.end()) - lengths_.begin();
    return std::ranges::max(std::views::iota(j, A_.cols), {},
                            [&](Index k) { return lengths_[k] * pivoting_.weights[order_[k]]; });
  }

  void bring_longest_to(Index j) {
    const Index k = longest_from(j);
    if (k == j) return;
    std::ranges::swap_ranges(A_.col(j), A_.col(k));
    std::ranges::swap_ranges(F_.col(j), F_.col(k));
    std::swap(order_[j], order_[k]);
    lengths_[k] = lengths_[j];
    last_measured_[k] = last_measured_[j];
  }

  /// Appends the last column of V's reflector to F, which makes row j final and shortens every later column.
  void finish_row(Index j, View<const T> V, T tau) {
    const Index newest = V.cols - 1;
    StackBuffer<T, panel> overlap_storage, row_storage;
    const std::span<T> overlaps = overlap_storage.first(newest), first_row = row_storage.first(newest);
    for (Index i = 0; i < newest; ++i) first_row[i] = conjugate(V(0, i));
    dot_columns(V.col_range({0, newest}), V.col(newest), overlaps);

    const Index count = A_.cols - j - 1;
    constexpr double entries_per_thread = 16000;
    const Index threads = ctx_.threads_for(static_cast<double>(V.rows * count), entries_per_thread);
    ctx_.parallel_for(threads, [&](Index thread) {
      const Range cols = share(count, threads, thread, vector_grain) + (j + 1);
      const Matrix<T> dots(cols.size(), 3, ctx_.scratch());
      dot_columns(A_.block({j, A_.rows}, cols), V.col(newest), dots.col(0));
      dot_columns(F_.block({0, newest}, cols), overlaps, dots.col(1));
      dot_columns(F_.block({0, newest}, cols), first_row, dots.col(2));
      for (Index k = cols.begin; k < cols.end; ++k) {
        const Index c = k - cols.begin;
        F_(newest, k) = -conjugate(tau * (dots(c, 0) + dots(c, 1)));
        A_(j, k) += conjugate(dots(c, 2)) + F_(newest, k);
        shorten(k, j, V);
      }
    });
  }

  /// Takes row j out of column k's length, measuring afresh once cancellation has used up half of the digits
  /// (Drmač and Bujanović, 2008).
  void shorten(Index k, Index j, View<const T> V) {
    if (lengths_[k] == 0) return;
    const double removed = std::abs(A_(j, k)) / lengths_[k];
    lengths_[k] *= std::sqrt(std::max(0.0, (1 - removed) * (1 + removed)));
    if (lengths_[k] > std::max(fourth_root_of_epsilon<T> * last_measured_[k], pivoting_.noise)) return;
    // The pending update is applied to the column now, or later rows would carry errors as large as the column once
    // was.
    const std::span<T> column = A_.col(k, j + 1);
    add_columns(V.from(1, 0), F_.col(k), column);
    std::ranges::fill(F_.col(k), T(0));
    measure(k, column);
  }

  View<T> A_;
  WeightedPivoting pivoting_;
  Context ctx_;
  Matrix<T> F_;
  Buffer<double> lengths_;
  Buffer<double> last_measured_;
  Buffer<Index> order_;
};

}  // namespace

template <Scalar T>
Buffer<Index> pivoted_qr(View<T> A, std::span<T> tau, const Context& ctx, const WeightedPivoting& pivoting) {
  const Index k = std::ssize(tau);
  PivotedFactorization<T> factorization(A, pivoting, ctx);
  for (Index p = 0; p * panel < k; ++p) {
    ctx.checkpoint(1 - abs_squared(ratio(k - p * panel, k)));
    factorization.factor_panel(chunk(k, panel, p), tau);
  }
  return std::move(factorization).order();
}

template Buffer<Index> pivoted_qr(View<double>, std::span<double>, const Context&, const WeightedPivoting&);
template Buffer<Index> pivoted_qr(View<Complex>, std::span<Complex>, const Context&, const WeightedPivoting&);
template Buffer<Index> pivoted_qr(View<float>, std::span<float>, const Context&, const WeightedPivoting&);

}  // namespace eigenworks
