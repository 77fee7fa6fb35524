#include "dense/factor/tall_qr.hpp"

#include "dense/columns.hpp"
#include "dense/factor/qr.hpp"
#include "dense/multiply.hpp"
#include "dense/transforms/block_reflector.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

/// Factoring the stacked triangles adds cols/height to the work, so a block is about this many times as tall as it is
/// wide. Blocks that would be less than `least_block_aspect` times as tall are not worth making.
constexpr Index block_aspect = 12;
constexpr Index least_block_aspect = 3;
/// A block of few columns is taller still, to fill the second-level cache.
constexpr Index block_entries = 32768;
/// From this ratio of rows to columns, `expand_in_place` beats forming Q.
constexpr Index expansion_aspect = 5;

Index count_blocks(Index rows, Index cols, Index threads) {
  if (cols == 0) return 1;
  const Index blocks = round_up(ceil_div(rows, std::max(block_aspect * cols, block_entries / cols)), threads);
  return rows >= least_block_aspect * cols * blocks ? blocks : 1;
}

/// Overwrites the reflectors of a tall block with Q·[W; 0] = [W; 0] − V·(S·V₁ᴴ·W), where V₁ is the top of V. That is
/// half a product for S and one with V, where forming Q first would take two.
template <class T>
void expand_in_place(View<T> V, std::span<const T> tau, View<const T> W, const Context& ctx) {
  const Index n = V.cols;
  make_unit_lower(V);
  const Matrix<T> overlap(n, n, ctx.scratch()), weights(n, n, ctx.scratch());
  multiply(adjoint(V.row_range({0, n})), W, overlap, ctx.quiet());
  multiply(triangular_factor<T>(V, tau, ctx), overlap, weights, ctx.quiet());
  scale(weights, -1);
  multiply_in_place(V, weights, ctx.part(0.3, 1));
  for (Index j = 0; j < n; ++j) add_multiple(1, W.col(j), V.col(j).first(n));
}

}  // namespace

template <Scalar T>
TallQr<T>::TallQr(View<T> A, const Context& ctx, bool single_block)
    : A_(A), tau_(A.cols, single_block ? 1 : count_blocks(A.rows, A.cols, ctx.threads()), ctx.scratch()) {
  const Index n = A.cols;
  if (tau_.cols == 1) {
    householder_qr(A, tau_.col(0), ctx);
    return;
  }
  stack_ = Matrix<T>(tau_.cols * n, n);
  ctx.part(0, 0.9).parallel_chunks(tau_.cols, 1, [&](Range task) {
    const View<T> block = A.row_range(rows_of(task.begin));
    householder_qr(block, tau_.col(task.begin), ctx.serial());
    copy_upper(block, stack_.row_range(chunk(stack_.rows, n, task.begin)));
  });
  next_ = std::make_unique<TallQr>(stack_, ctx.part(0.9, 1), tau_.cols <= ctx.threads());
}

template <Scalar T>
Matrix<T> TallQr<T>::triangle(Scratch* scratch) const {
  if (next_) return next_->triangle(scratch);
  Matrix<T> R(A_.cols, A_.cols, scratch);
  copy_upper(A_, R);
  return R;
}

template <Scalar T>
void TallQr<T>::apply(Op op, View<T> C, const Context& ctx) const {
  if (!next_) return ReflectorSequence<T>(A_, tau_.col(0), ctx.scratch()).apply(C, ctx, op);
  const auto apply_blocks = [&] {
    ctx.parallel_chunks(tau_.cols, 1, [&](Range task) {
      ReflectorSequence<T>(A_.row_range(rows_of(task.begin)), tau_.col(task.begin))
          .apply(C.row_range(rows_of(task.begin)), ctx.serial(), op);
    });
  };
  const Index n = A_.cols;
  const Matrix<T> tops(stack_.rows, C.cols);
  const auto top_of = [&](Index b) { return C.row_range(Range{0, n} + rows_of(b).begin); };
  if (op != Op::none) apply_blocks();
  for (Index b = 0; b < tau_.cols; ++b) copy(top_of(b), tops.row_range(chunk(tops.rows, n, b)));
  next_->apply(op, tops, ctx.quiet());
  for (Index b = 0; b < tau_.cols; ++b) copy(tops.row_range(chunk(tops.rows, n, b)), top_of(b));
  if (op == Op::none) apply_blocks();
}

template <Scalar T>
Matrix<T> TallQr<T>::multiply_q(Matrix<T> W, Index cols, View<T> storage, const Context& ctx) const {
  const Index n = A_.cols;
  const Matrix<T> pieces = next_ ? next_->multiply_q(std::move(W), cols, stack_, ctx.part(0, 0.1)) : std::move(W);
  Matrix<T> result = Matrix<T>::in(storage, A_.rows, cols, ctx.scratch());

  const auto expand = [&](Index b, const Context& part) {
    const View<T> block = A_.row_range(rows_of(b));
    const View<T> piece = pieces.row_range(chunk(pieces.rows, n, b));
    const View<T> out = result.row_range(rows_of(b));
    if (out.data == block.data && block.rows >= expansion_aspect * n) {
      expand_in_place<T>(block, tau_.col(b), piece, part);
    } else if (out.data == block.data) {
      form_q(block, tau_.col(b), block, part.part(0, 0.5));
      multiply_in_place(block, piece, part.part(0.5, 1));
    } else {
      embed(Matrix<T>::in(piece, piece.rows, piece.cols), out.rows, cols, out, part);
      ReflectorSequence<T>(block, tau_.col(b), ctx.scratch()).apply(out, part);
    }
  };
  if (next_) {
    ctx.part(0.1, 1).parallel_chunks(tau_.cols, 1, [&](Range task) { expand(task.begin, ctx.serial()); });
  } else {
    expand(0, ctx);
  }
  return result;
}

template class TallQr<double>;
template class TallQr<Complex>;
template class TallQr<float>;

}  // namespace eigenworks
