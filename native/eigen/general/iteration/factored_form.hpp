#pragma once

#include <vector>

#include "eigen/general/iteration/gathered_rotators.hpp"
#include "eigen/general/iteration/update_queue.hpp"

namespace eigenworks {

/// Whether rotator i is to the left or to the right of rotator i + 1 in the product.
enum class Position : char { left, right };

/// A QR step. Every bend of the pattern moves up a row, and `last` is the new position at the bottom.
struct ShiftedStep {
  Complex shift;
  Position last;
};

/// A matrix as Q·R, where R is upper triangular and Q is a product, in any order, of rotators G_i on rows i and i + 1
/// (Vandebril, 2011). Every operation is a unitary similarity, which Z gathers. A `block` is a range of rows that
/// identity rotators cut off from the rest.
class FactoredForm {
 public:
  using G = Rotator<Complex>;

  /// Factors the Hessenberg matrix in place: H becomes R, and every position is `left`.
  FactoredForm(const SchurProblem<Complex>& problem, const Context& ctx);

  /// Runs `body`, whose operations must all lie within `window`. They change only that part of R at once, and reach the
  /// rest of R and Z as two products, on all threads. The body must use one thread.
  void within(Range window, Range block, FunctionRef<void()> body);
  /// Completes Z and the columns beyond the last block, which `within` leaves waiting.
  void flush() { updates_.flush(); }

  View<Complex> R() const { return problem_.H; }
  double sine(Index i) const { return std::abs(rotators_[i].s); }

  /// Makes rotator i the identity. The phases that remain of it go into R.
  void deflate(Index i);
  /// Gives rotator i a real cosine, in the same way.
  void make_cosine_real(Index i);
  void negate_sine(Index i) { rotators_[i].s = -rotators_[i].s; }

  /// Changes the position of rotator i, by passing the block's later rotators through R.
  void set_position(Index i, Position position, Range block);
  /// Gives each rotator i of a block that is all `left` the position pattern[i − block.begin], with up to `train`
  /// changes under way at once.
  void leave_hessenberg_pattern(Range block, std::span<const Position> pattern, Index train);
  void step(Range block, ShiftedStep step);
  /// The same as these steps one after another. Each follows a row behind the last, so they cross windows together.
  void chase_train(Range block, std::span<const ShiftedStep> steps);
  /// A step with no shift, which turns the zero R(k, k) into an identity rotator.
  void expel_zero(Index k, Range block);

  /// X ← (the product of the rotators within `rows`)·X, where X has just those rows.
  void apply_q(Range rows, View<Complex> X) const;
  /// Replaces the window, whose own product Q·R is S, by the Hessenberg matrix VᴴSV. The rotators on either side of it
  /// must be to the left of its own. It must be called `within` rows that hold the window.
  void replace_window(Range window, View<const Complex> hessenberg, View<const Complex> V);

 private:
  /// The two rotators that a step has in excess, on either side of the next one of Q.
  struct Misfit {
    G x, y;
  };

  Misfit start_step(Range block, Complex shift);
  /// The part of a step that leaves rotator i final.
  void move_misfit(Misfit& misfit, Index i, Range block, Position last);
  /// Calls move(b, t) for `count` sweeps b of `length` moves t, where move t must come after move t + 1 of the sweep
  /// before. `rows_of` gives the rows that a range of moves touches.
  void in_train(Index count, Index length, Range block, FunctionRef<Range(Range)> rows_of,
                FunctionRef<void(Index, Index)> move);

  /// The rotators within `rows`, rightmost first.
  std::vector<Index> order_of(Range rows) const;
  /// Rows i and i + 1 of R ← g times them; and those columns of R and Z ← them times g.
  void rotate_rows(Index i, G g, Range block);
  void rotate_columns(Index i, G g, Range block);
  void scale_row(Index i, Complex phase);
  void scale_column(Index j, Complex phase);
  /// Removes g from the left end of Q by a similarity, passes it through R, and returns the rotator that comes out at
  /// Q's right end. `carry_left` goes the other way.
  G carry_right(Index i, G g, Range block);
  G carry_left(Index i, G g, Range block);
  void factor_hessenberg(Range rows);

  SchurProblem<Complex> problem_;
  Context serial_;
  UpdateQueue<Complex> updates_;
  /// Set while `within` runs.
  std::unique_ptr<GatheredRotators> gathered_;
  std::vector<G> rotators_;
  std::vector<Position> positions_;
};

}  // namespace eigenworks
