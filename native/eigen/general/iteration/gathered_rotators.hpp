#pragma once

#include "eigen/general/iteration/window.hpp"

namespace eigenworks {

/// A unitary matrix that starts as the identity and is multiplied from the right. It tracks the zeros at both ends of
/// each column, which a train of steps leaves in a quarter of its entries. Indices are those of the whole problem.
class RotatorProduct {
 public:
  explicit RotatorProduct(Range window);

  /// Columns j and j + 1 ← them times g.
  void rotate(Index j, Rotator<Complex> g);
  void scale_column(Index j, Complex phase);
  /// These columns ← them times V.
  void multiply(Range cols, View<const Complex> V, const Context& ctx);

  const WindowTransform<Complex>& transform() const { return transform_; }

 private:
  WindowTransform<Complex> transform_;
  /// For each column, the rows outside which it is zero.
  std::vector<Range> support_;
};

/// What has been done to a window of the triangle R of a `FactoredForm`: R ← leftᴴ·R·right, and Z ← Z·right.
/// The two differ because Q, which takes the rest of the similarity, is kept as rotators.
class GatheredRotators final : public PendingTransform<Complex> {
 public:
  explicit GatheredRotators(Range window) : PendingTransform(window), left(window), right(window) {}

  Index entries() const override { return left.transform().entries() + right.transform().entries(); }
  void apply_to_rows(View<Complex> A, const Context& ctx) const override { left.transform().apply_to_rows(A, ctx); }
  void apply_to_columns(View<Complex> A, const Context& ctx) const override;

  RotatorProduct left;
  RotatorProduct right;
};

}  // namespace eigenworks
