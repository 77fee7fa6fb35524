#pragma once

#include <vector>

#include "core/context.hpp"
#include "core/memory.hpp"

namespace eigenworks {

/// Q = H₀H₁…H_{k−1} = I − V·S·Vᴴ with S upper triangular (Schreiber and Van Loan, 1989).
template <Scalar T>
class BlockReflector {
 public:
  BlockReflector() = default;
  /// Copies the vectors from below the diagonal of `stored`; the unit diagonal is implied.
  BlockReflector(Operand<T> stored, std::span<const T> tau, const Context& ctx);

  View<const T> V() const { return V_; }
  View<const T> S() const { return S_; }

  /// C ← op(Q)·C, for op none or adjoint.
  void apply_left(Op op, View<T> C, const Context& ctx) const;
  /// C ← C·op(Q).
  void apply_right(Op op, View<T> C, const Context& ctx) const;

 private:
  Matrix<T> V_;
  Matrix<T> S_;
};

struct ReflectorTuning {
  Index max_block = 120;
  /// Up to this many rows, reflectors are applied one by one.
  Index unblocked_rows = 40;

  /// The wider the block, the faster its products, but the more work goes into S and into the zeros of V.
  Index block(Index rows) const { return std::min(max_block, round_up(1 + rows / 16, 24)); }
};

/// Q = H₀H₁…H_{k−1} for any k, as blocks. It keeps its own copy, so the memory of `stored` is free for a result.
template <Scalar T>
class ReflectorSequence {
 public:
  ReflectorSequence() = default;
  /// `columns` is the width of what Q will multiply: few columns do not repay wide blocks.
  ReflectorSequence(Operand<T> stored, std::span<const T> tau, Index columns, const Context& ctx,
                    const ReflectorTuning& tuning = {});

  /// C ← diag(I, Q)·C: Q acts on the last rows of C.
  void apply(View<T> C, const Context& ctx) const;

 private:
  std::vector<BlockReflector<T>> blocks_;
};

/// Overwrites Q with the leading columns of H₀H₁…H_{k−1}, whose vectors lie below the diagonal of `stored`.
/// Q may be that same memory, or start one column to the right of it.
template <Scalar T>
void form_q(ConstView<T> stored, ConstSpan<T> tau, View<T> Q, const Context& ctx, const ReflectorTuning& tuning = {});

}  // namespace eigenworks
