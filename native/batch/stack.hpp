#pragma once

#include <vector>

#include "batch/item.hpp"

namespace eigenworks {

/// Matrices of one shape that lie `step` entries apart. With a step of zero, one matrix stands for all.
template <Scalar T>
struct Stack {
  Operand<T> first;
  Index step;

  Operand<T> operator[](Index k) const {
    const View<const T> M = first.matrix;
    return {{M.data + k * step, M.rows, M.cols, M.stride}, first.op};
  }
};

struct StackOutcome {
  /// Ascending. Their results are NaN.
  std::vector<Index> failed;
  /// Whether the items were given to the lanes, and otherwise what `solve_item` returned.
  bool in_lanes = false;
  int method = 0;
};

/// Solves `count` problems. Each part of the result holds one item after another. An item's bits depend on nothing but
/// its own entries. With `throws`, the error of the first item that fails is thrown, with its `index`.
template <Scalar T>
StackOutcome solve_stack(const ItemSettings& settings, Index count, const Stack<T>& A, const Stack<T>& B,
                         const ItemParts<Real<T>>& out, bool throws, const Context& ctx);

}  // namespace eigenworks
