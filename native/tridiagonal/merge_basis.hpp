#pragma once

#include <vector>

#include "core/context.hpp"
#include "core/memory.hpp"
#include "factor/givens.hpp"

namespace eigenworks {

/// The vectors of two solved halves, Z = diag(Z₁, Z₂), on their way to being those of the whole.
/// It tracks which columns are zero in which half, so that the final products skip those zeros.
class MergeBasis {
 public:
  /// Z₁ is the leading `top_rows` × `top_cols` block. Z may have no rows.
  MergeBasis(View<double> Z, Index top_rows, Index top_cols);

  /// Rotates columns x and y, for a deflation.
  void rotate(Index x, Index y, Rotation g);

  /// Sets the `kept` columns aside, then fills their places so that Z ends with all the others, as `moves` lists.
  /// Returns the positions in `kept` in the order in which `combine` wants their weights.
  std::vector<Index> set_aside(std::span<const Index> kept, std::span<const std::pair<Index, Index>> moves,
                               const Context& ctx);

  /// Column i of Z ← (the columns set aside)·x for each i in `cols`, where weights(i, x) writes an x of any length.
  void combine(Range cols, FunctionRef<void(Index, std::span<double>)> weights, const Context& ctx) const;

 private:
  enum class Support : char { top, both, bottom };

  View<double> Z_;
  Index top_rows_;
  std::vector<Support> support_;
  Index kept_ = 0;
  Matrix<double> top_;
  Matrix<double> bottom_;
};

/// The (from, to) moves that clear the first kept.size() of n places of all that is not kept.
std::vector<std::pair<Index, Index>> moves_to_clear_front(std::span<const Index> kept, Index n);

}  // namespace eigenworks
