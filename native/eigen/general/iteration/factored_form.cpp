#include "eigen/general/iteration/factored_form.hpp"

#include "core/entrywise.hpp"
#include "dense/multiply.hpp"

namespace eigenworks {
namespace {

using G = FactoredForm::G;

/// A train advances as many rows in each window as it has steps, which takes the fewest flops, but at least this many.
constexpr Index least_train_stride = 8;

struct Turnover {
  G u, v, w;
};

/// X·M·Y = U·V·W, where X, Y and V act on the upper two of three rows and the others on the lower two.
Turnover turn_over(G x, G m, G y) {
  Complex entries[6] = {1, 0, 0, 0, 1, 0};
  const View<Complex> product{entries, 3, 2, 3};
  y.apply_to_rows(product, 0);
  m.apply_to_rows(product, 1);
  x.apply_to_rows(product, 0);
  const G u = G::along(product(1, 0), product(2, 0));
  u.adjoint().apply_to_rows(product, 1);
  const G v = G::along(product(0, 0), product(1, 0));
  v.adjoint().apply_to_rows(product, 0);
  return {u, v, G::along(product(1, 1), product(2, 1))};
}

}  // namespace

FactoredForm::FactoredForm(const SchurProblem<Complex>& problem, const Context& ctx)
    : problem_(problem),
      serial_(ctx.serial()),
      updates_(problem.matrices(), problem.bases(), problem.whole, ctx),
      rotators_(problem.H.rows),
      positions_(problem.H.rows, Position::left) {
  factor_hessenberg({0, R().rows});
}

void FactoredForm::within(Range window, Range block, FunctionRef<void()> body) {
  if (gathered_) return body();
  gathered_ = std::make_unique<GatheredRotators>(window);
  updates_.overlap(1, [&](Index) { body(); });
  std::vector<WindowUpdate<Complex>> updates(1);
  updates[0].push_back(std::move(gathered_));
  updates_.push(std::move(updates), block);
}

void FactoredForm::rotate_rows(Index i, G g, Range block) {
  if (gathered_) {
    gathered_->left.rotate(i, g.adjoint());
  } else {
    flush();
  }
  g.apply_to_rows(R().col_range({i, gathered_ ? gathered_->window().end : problem_.end_column(block)}), i);
}

void FactoredForm::rotate_columns(Index i, G g, Range block) {
  if (gathered_) {
    gathered_->right.rotate(i, g);
  } else {
    flush();
    g.apply_to_columns(problem_.Z, i);
  }
  g.apply_to_columns(R().row_range({gathered_ ? gathered_->window().begin : problem_.first_row(block), i + 2}), i);
}

void FactoredForm::scale_row(Index i, Complex phase) {
  if (gathered_) {
    gathered_->left.scale_column(i, conjugate(phase));
  } else {
    flush();
  }
  for (Index j = i; j < (gathered_ ? gathered_->window().end : R().cols); ++j) R()(i, j) *= phase;
}

void FactoredForm::scale_column(Index j, Complex phase) {
  if (gathered_) {
    gathered_->right.scale_column(j, phase);
  } else {
    flush();
    scale(problem_.Z.col(j), phase);
  }
  scale(slice(R().col(j), {gathered_ ? gathered_->window().begin : 0, j + 1}), phase);
}

void FactoredForm::factor_hessenberg(Range rows) {
  for (Index i = rows.begin; i + 1 < rows.end; ++i) {
    rotators_[i] = G::along(R()(i, i), R()(i + 1, i));
    rotate_rows(i, rotators_[i].adjoint(), rows);
    R()(i + 1, i) = 0;
    if (i + 2 < rows.end) positions_[i] = Position::left;
  }
}

void FactoredForm::make_cosine_real(Index i) {
  G& g = rotators_[i];
  if (g.c.imag() == 0 && g.c.real() >= 0) return;
  const Complex phase = G::along(g.c, 0).c;
  // A phase is multiplied into a row of R. If a neighbouring rotator lies between the two, a similarity takes it into a
  // column of R instead.
  const auto absorb_phase = [&](Index k, Complex factor, bool to_the_right) {
    to_the_right ? scale_row(k, factor) : scale_column(k, factor);
  };
  const bool upper_right = i == 0 || positions_[i - 1] == Position::left;
  const bool lower_right = positions_[i] == Position::right;
  absorb_phase(i, phase, upper_right);
  absorb_phase(i + 1, conjugate(phase), lower_right);
  g = {std::abs(g.c), g.s * (upper_right ? conjugate(phase) : 1) * (lower_right ? 1 : phase)};
}

void FactoredForm::deflate(Index i) {
  rotators_[i].s = 0;
  make_cosine_real(i);
  rotators_[i] = {};
}

G FactoredForm::carry_right(Index i, G g, Range block) {
  rotate_columns(i, g, block);
  const G passed = G::along(R()(i, i), R()(i + 1, i));
  rotate_rows(i, passed.adjoint(), block);
  R()(i + 1, i) = 0;
  return passed;
}

G FactoredForm::carry_left(Index i, G g, Range block) {
  rotate_rows(i, g, block);
  const G clearing = G::along(R()(i + 1, i + 1), -R()(i + 1, i));
  rotate_columns(i, clearing, block);
  R()(i + 1, i) = 0;
  return clearing.adjoint();
}

std::vector<Index> FactoredForm::order_of(Range rows) const {
  std::vector<Index> order;
  for (Index i = rows.begin, run = rows.begin; i + 1 < rows.end; ++i) {
    if (i + 2 < rows.end && positions_[i] == Position::left) continue;
    for (Index k = i; k >= run; --k) order.push_back(k);
    run = i + 1;
  }
  return order;
}

void FactoredForm::apply_q(Range rows, View<Complex> X) const {
  for (const Index i : order_of(rows)) rotators_[i].apply_to_rows(X, i - rows.begin);
}

void FactoredForm::set_position(Index i, Position position, Range block) {
  if (positions_[i] == position) return;
  std::vector<Index> order = order_of({i + 1, block.end});
  if (position == Position::left) std::ranges::reverse(order);
  for (const Index k : order)
    rotators_[k] =
        position == Position::left ? carry_right(k, rotators_[k], block) : carry_left(k, rotators_[k], block);
  positions_[i] = position;
}

void FactoredForm::in_train(Index count, Index length, Range block, FunctionRef<Range(Range)> rows_of,
                            FunctionRef<void(Index, Index)> move) {
  const Index stride = std::max(count, least_train_stride);
  for (Index time = 0; time < length + count - 1; time += stride) {
    serial_.checkpoint();
    within(rows_of(intersection({time - count + 1, time + stride}, {0, length})), block, [&] {
      for (Index b = 0; b < count; ++b) {
        const Range moves = intersection(Range{time, time + stride} - b, {0, length});
        for (Index t = moves.begin; t < moves.end; ++t) move(b, t);
      }
    });
  }
}

void FactoredForm::leave_hessenberg_pattern(Range block, std::span<const Position> pattern, Index train) {
  std::vector<Index> changes;
  for (Index i = block.begin; i + 2 < block.end; ++i) {
    if (pattern[i - block.begin] == Position::right) changes.push_back(i);
  }
  // The change at i carries the rotators below it to the left, from the bottom up.
  const Index bottom = block.end - 2;
  for (Index first = 0; first < std::ssize(changes); first += train) {
    const auto some = slice(std::span(changes), chunk(std::ssize(changes), train, first / train));
    const auto rows_of = [&](Range moves) { return Range{bottom + 1 - moves.end, block.end - moves.begin}; };
    in_train(std::ssize(some), bottom - some[0], block, rows_of, [&](Index b, Index t) {
      if (const Index k = bottom - t; k > some[b]) rotators_[k] = carry_left(k, rotators_[k], block);
    });
    for (const Index i : some) positions_[i] = Position::right;
  }
}

FactoredForm::Misfit FactoredForm::start_step(Range block, Complex shift) {
  const Index top = block.begin;
  const View<Complex> r = R().from(top, top);
  const G first = rotators_[top];
  const bool descending = block.size() == 2 || positions_[top] == Position::left;
  // Along (A − shift)·e₁, or where the pattern starts as an inverse Hessenberg matrix's, along (I − shift·A⁻¹)·e₁.
  const G b = descending ? G::along(r(0, 0) * first.c - shift, r(0, 0) * first.s)
                         : G::along(r(0, 0) * r(1, 1) - shift * (r(1, 1) * conjugate(first.c) + r(0, 1) * first.s),
                                    shift * r(0, 0) * first.s);
  const G passed = carry_right(top, b, block);
  return descending ? Misfit{b.adjoint() * first, passed} : Misfit{b.adjoint(), first * passed};
}

void FactoredForm::move_misfit(Misfit& misfit, Index i, Range block, Position last) {
  if (i + 2 == block.end) {
    rotators_[i] = misfit.x * misfit.y;
    return;
  }
  const auto [u, v, w] = turn_over(misfit.x, rotators_[i + 1], misfit.y);
  rotators_[i] = v;
  positions_[i] = i + 3 < block.end ? positions_[i + 1] : last;
  misfit = positions_[i] == Position::left ? Misfit{w, carry_right(i + 1, u, block)}
                                           : Misfit{carry_left(i + 1, w, block), u};
}

void FactoredForm::step(Range block, ShiftedStep step) {
  Misfit misfit = start_step(block, step.shift);
  for (Index i = block.begin; i + 1 < block.end; ++i) move_misfit(misfit, i, block, step.last);
}

void FactoredForm::chase_train(Range block, std::span<const ShiftedStep> steps) {
  std::vector<Misfit> misfits(steps.size());
  // Move t acts on rows t and t + 1 of the block.
  const auto rows_of = [&](Range moves) {
    return intersection(Range{moves.begin, moves.end + 1} + block.begin, block);
  };
  in_train(std::ssize(steps), block.size(), block, rows_of, [&](Index b, Index t) {
    if (t > 0) return move_misfit(misfits[b], block.begin + t - 1, block, steps[b].last);
    misfits[b] = start_step(block, steps[b].shift);
  });
}

void FactoredForm::expel_zero(Index k, Range block) {
  R()(k, k) = 0;
  // A rotator that passes through R beside the zero comes out as the identity: the one above the zero when passed to
  // the right, and the one below when passed to the left. Until then R keeps its zero exactly.
  std::vector<Index> order = order_of(block);
  const bool rightwards = k > block.begin;
  if (rightwards) std::ranges::reverse(order);
  for (const Index i : order)
    rotators_[i] = rightwards ? carry_right(i, rotators_[i], block) : carry_left(i, rotators_[i], block);
}

void FactoredForm::replace_window(Range window, View<const Complex> hessenberg, View<const Complex> V) {
  for (const Index i : order_of(window)) gathered_->left.rotate(i, rotators_[i].adjoint());
  gathered_->left.multiply(window, V, serial_);
  gathered_->right.multiply(window, V, serial_);
  const Range above{gathered_->window().begin, window.begin};
  if (!above.empty()) multiply_in_place(R().block(above, window), V, serial_);
  if (const View<Complex> beside = R().block(window, {window.end, gathered_->window().end}); !beside.empty()) {
    apply_q(window, beside);
    multiply(adjoint(V), copy_of(beside), beside, serial_);
  }
  copy(hessenberg, R().block(window, window));
  factor_hessenberg(window);
}

}  // namespace eigenworks
