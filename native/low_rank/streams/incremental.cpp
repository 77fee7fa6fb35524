#include "low_rank/streams/incremental.hpp"

#include "dense/columns.hpp"
#include "dense/factor/basis.hpp"
#include "dense/factor/explicit_qr.hpp"
#include "dense/factor/qr.hpp"
#include "dense/multiply.hpp"
#include "dense/transforms/givens.hpp"
#include "dense/transforms/reflector.hpp"
#include "kernels/level2.hpp"
#include "low_rank/pca/exact_axes.hpp"
#include "low_rank/streams/arrowhead.hpp"
#include "low_rank/streams/bidiagonal_tracker.hpp"
#include "svd/dense/svd.hpp"

namespace eigenworks {

namespace {

/// From this order the secular equation is faster than a dense SVD.
constexpr Index least_arrowhead = 8;

/// One update. The basis lies in the leading columns of a wider array, into which each step expands it.
class Update {
 public:
  Update(View<const double> Q, View<const double> R, Index incoming, const UpdateOptions& options, const Context& ctx)
      : options_(options),
        ctx_(ctx),
        basis_(Q.rows,
               std::min(Q.rows, std::min(options.max_rank, R.rows + incoming) + std::min(options.block, incoming))),
        factors_{{}, copy_of(R), {}} {
    copy(Q, basis_.col_range({0, Q.cols}));
    if (options.right_vectors) set_identity(factors_.link = Matrix<double>(R.rows, R.rows));
  }

  void step(Operand<double> P) {
    if (rank() + P.cols() > basis_.rows) return step_in_whole_space(P);
    const Matrix<double> M = expand(P);
    const View<double> wide = basis_.col_range({0, M.rows});
    const bool drops_one = rank() == options_.max_rank && P.cols() == 1;
    if (options_.method == UpdateMethod::bidiagonal && drops_one) {
      drop_along(wide, track_bidiagonal(M, ctx_));
      factors_.R = copy_of(M.block({0, rank()}, {0, rank()}));
      return;
    }
    const Triplets<double> t = svd_of_core(M);
    const Range kept{0, truncate(t.values)};
    if (options_.method == UpdateMethod::urv && drops_one && kept.end == rank())
      return rotate_out(wide, M, t.U.col(rank()));

    // The forms differ in the basis that they choose for the span of the kept vectors: Q ← Q̂·G, with U₁ = G·turn.
    Matrix<double> turn(kept.end, kept.end);
    if (options_.method != UpdateMethod::geninc || kept.empty() || kept.end == M.rows) {
      multiply_in_place(wide, t.U.col_range(kept), ctx_);
      set_identity(turn);
    } else if (2 * (M.rows - kept.end) > kept.end) {
      turn = by_dominant_space(wide, t.U.col_range(kept));
    } else {
      turn = by_dominated_space(wide, t.U, kept.end);
    }
    for (Index j = 0; j < kept.end; ++j) scale(turn.col(j), t.values[j]);
    extend_link(t.V.col_range(kept));
    factors_.R = std::move(turn);
  }

  DominantFactors finish() {
    factors_.Q = copy_of(basis_.col_range({0, rank()}));
    return std::move(factors_);
  }

 private:
  Index rank() const { return factors_.R.rows; }

  /// Extends Q to Q̂, and returns the M for which [Q·R P] = Q̂·M.
  Matrix<double> expand(Operand<double> P) {
    const Range old{0, rank()};
    const Range fresh{rank(), rank() + P.cols()};
    Matrix<double> M(fresh.end, fresh.end);
    fill(M, 0);
    copy(factors_.R, M.block(old, old));
    copy(P, basis_.col_range(fresh), ctx_);
    extend_basis<double>({basis_.col_range(old)}, basis_.col_range(fresh), random_, ctx_);
    multiply(transposed(basis_.col_range({0, fresh.end})), P, M.col_range(fresh), ctx_);
    return M;
  }

  Triplets<double> svd_of_core(View<const double> M) const {
    if (M.rows >= least_arrowhead) {
      if (auto triplets = arrowhead_svd(M, options_.right_vectors, ctx_)) return std::move(*triplets);
    }
    return thin_svd<double>(copy_of(M), ctx_);
  }

  /// Returns how many of the values are kept, and records the largest of the others.
  Index truncate(std::span<const double> values) {
    Index kept = 0;
    while (kept < std::min(options_.max_rank, std::ssize(values)) && values[kept] >= options_.threshold) ++kept;
    if (kept < std::ssize(values)) {
      factors_.largest_dropped = std::max(factors_.largest_dropped, values[kept]);
      factors_.all_dropped = std::hypot(factors_.all_dropped, values[kept]);
    }
    return kept;
  }

  void extend_link(View<const double> G) {
    if (!options_.right_vectors) return;
    const View<const double> before = factors_.link;
    Matrix<double> link(before.rows + G.rows - rank(), G.cols);
    multiply(before, G.row_range({0, rank()}), link.row_range({0, before.rows}), ctx_);
    copy(G.from(rank(), 0), link.from(before.rows, 0));
    factors_.link = std::move(link);
  }

  /// GenInc for wide blocks: U₁ = G·turn with a lower trapezoidal G, whose zeros the product skips.
  Matrix<double> by_dominant_space(View<double> wide, View<const double> U1) {
    const Matrix<double> Gt(U1.cols, U1.rows);
    const Matrix<double> work(U1.cols, U1.rows);
    const Matrix<double> Z(U1.cols, U1.cols);
    copy(transposed(U1), work);
    explicit_qr<double>(work, false, Z, Gt, ctx_);
    const Matrix<double> G(U1.rows, U1.cols);
    copy(transposed(Gt), G);
    multiply_in_place(wide, G, ctx_, find_band<double>(G));
    Matrix<double> turn(U1.cols, U1.cols);
    copy(transposed(Z), turn);
    return turn;
  }

  /// GenInc for narrow blocks: a reflector for each dropped vector, which moves it to the front. The kept directions
  /// then fill the gap.
  Matrix<double> by_dominated_space(View<double> wide, View<const double> U, Index kept) {
    const Index dropped = U.cols - kept;
    const BlockReflector<double> H = factor_columns<double>(copy_of(U.from(0, kept)), Buffer<double>(dropped), ctx_);
    H.apply_right(Op::none, wide, ctx_);
    const Matrix<double> U1 = copy_of(U.col_range({0, kept}));
    H.apply_left(Op::adjoint, U1, ctx_);
    copy(wide.from(0, kept), wide.col_range({0, dropped}));
    copy(U1.from(kept, 0), U1.row_range({0, dropped}));
    return copy_of(U1.row_range({0, kept}));
  }

  /// Reflects the basis so that its last column is the direction w, which becomes the reflector's vector. Returns its
  /// tau.
  static double drop_along(View<double> wide, std::span<double> w) {
    std::swap(w.front(), w.back());
    const double tau = make_reflector(w).tau;
    std::swap(w.front(), w.back());
    reflect_right<double>(w, tau, wide);
    return tau;
  }

  /// The URV step: one reflector on the basis, and rotations from the right that make M triangular again. They gather
  /// the last column into the kept ones, so that nothing is lost with it even when M is singular.
  void rotate_out(View<double> wide, View<double> M, std::span<double> u) {
    const Index k = rank();
    const double tau = drop_along(wide, u);
    reflect_left<double>(u, tau, M);
    const Matrix<double> G(k + 1, k + 1);
    set_identity(G);
    for (Index i = k - 1; i >= 0; --i) {
      for (Index j = 0; j <= i; ++j) {
        const Index other = j == i ? k : j;
        const Givens g = givens(M(i, i), M(i, other));
        g.apply(M.col(i).first(i + 1), M.col(other).first(i + 1));
        g.apply(G.col(i), G.col(other));
      }
    }
    extend_link(G.col_range({0, k}));
    copy_upper(M, factors_.R);
  }

  /// With more columns than rows Q̂ is the identity, and every form is the truncated SVD of [Q·R P].
  void step_in_whole_space(Operand<double> P) {
    const Index m = basis_.rows;
    const Matrix<double> M(m, rank() + P.cols());
    multiply(basis_.col_range({0, rank()}), factors_.R, M.col_range({0, rank()}), ctx_);
    copy(P, M.from(0, rank()), ctx_);
    const double unit = unit_scale<double>(largest_computed_part<double>(M, ctx_));
    const Buffer<double> centre(m, 0.0);
    const Buffer<double> weights(m, unit);
    const auto table = make_table(Samples({transposed(M), 1 / unit}), centre, weights);
    const Axes axes = exact_axes(*table, {std::min(m, options_.max_rank + 1)}, PcaMethod::automatic, ctx_);
    scale(axes.values, 1 / unit);
    const Range kept{0, truncate(axes.values)};
    Matrix<double> R(kept.end, kept.end);
    fill(R, 0);
    for (Index j = 0; j < kept.end; ++j) R(j, j) = axes.values[j];
    copy(axes.vectors, basis_.col_range(kept));
    if (options_.right_vectors) {
      const Matrix<double> V = table->times(Op::none, basis_.col_range(kept), ctx_);
      orthonormalize<double>(V, ctx_);
      extend_link(V);
    }
    factors_.R = std::move(R);
  }

  const UpdateOptions& options_;
  Context ctx_;
  Random random_{1};
  Matrix<double> basis_;
  DominantFactors factors_;
};

}  // namespace

DominantFactors update_dominant(View<const double> Q, View<const double> R, Operand<double> P,
                                const UpdateOptions& options, const Context& ctx) {
  Update update(Q, R, P.cols(), options, ctx.quiet());
  for (Index first = 0; first < P.cols(); first += options.block) {
    ctx.checkpoint(ratio(first, P.cols()));
    update.step(P.col_range({first, std::min(P.cols(), first + options.block)}));
  }
  return update.finish();
}

}  // namespace eigenworks
