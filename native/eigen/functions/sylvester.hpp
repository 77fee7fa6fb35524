#pragma once

#include "eigen/functions/triangular_sylvester.hpp"

/// Matrix equations. The solution overwrites the right-hand side. Each throws ERR_SINGULAR unless the solution is
/// unique to working precision, and ERR_NON_FINITE if it overflows.
namespace eigenworks {

template <Scalar T>
void solve_sylvester(Equation equation, ConstView<T> A, ConstView<T> B, View<T> C, const Context& ctx);

/// The same with B = Aᴴ. The solution is exactly Hermitian if Q is Hermitian.
template <Scalar T>
void solve_lyapunov(Equation equation, ConstView<T> A, View<T> Q, const Context& ctx);

}  // namespace eigenworks
