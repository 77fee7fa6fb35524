#include "eigen/general/iteration/gathered_rotators.hpp"

#include "core/entrywise.hpp"
#include "dense/multiply.hpp"

namespace eigenworks {

RotatorProduct::RotatorProduct(Range window) : transform_(window), support_(window.size()) {
  for (Index j = 0; j < window.size(); ++j) support_[j] = {j, j + 1};
}

void RotatorProduct::rotate(Index j, Rotator<Complex> g) {
  j -= transform_.window().begin;
  support_[j] = support_[j + 1] = hull(support_[j], support_[j + 1]);
  g.apply_to_columns(transform_.U().row_range(support_[j]), j);
}

void RotatorProduct::scale_column(Index j, Complex phase) {
  scale(transform_.U().col(j - transform_.window().begin), phase);
}

void RotatorProduct::multiply(Range cols, View<const Complex> V, const Context& ctx) {
  cols = cols - transform_.window().begin;
  multiply_in_place(transform_.U().col_range(cols), V, ctx);
  std::fill_n(support_.begin() + cols.begin, cols.size(), Range{0, std::ssize(support_)});
}

void GatheredRotators::apply_to_columns(View<Complex> A, const Context& ctx) const {
  const View<const Complex> U = right.transform().U();
  if (A.rows > 0) multiply_in_place(A.col_range(window()), U, ctx.serial(), find_band<Complex>(U));
}

}  // namespace eigenworks
