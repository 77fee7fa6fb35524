#pragma once

#include "core/runtime/context.hpp"
#include "core/view.hpp"

namespace eigenworks {

enum class Equation {
  continuous,  ///< A·X + X·B = C
  discrete,    ///< X − A·X·B = C
};

/// Overwrites C with X, for Schur forms A and B. The larger of the two is halved until both are small, so that nearly
/// all of the work is in products (Jonsson and Kågström, 2002). A singular equation gives entries that are not finite.
template <Scalar T>
void solve_triangular_sylvester(Equation equation, ConstView<T> A, ConstView<T> B, View<T> C, const Context& ctx);

/// Runs two independent recursions of this order: as a task each, or one after the other on all the threads.
void run_both(Index order, FunctionRef<void(Index, const Context&)> recursion, const Context& ctx);

/// The index near the middle of a Schur form at which it can be cut without splitting a 2 × 2 block.
template <class T>
Index middle_of_schur_form(View<T> S) {
  const Index half = S.rows / 2;
  return S(half, half - 1) == T(0) ? half : half + 1;
}

}  // namespace eigenworks
