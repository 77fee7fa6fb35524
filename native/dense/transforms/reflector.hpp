#pragma once

#include <span>

#include "core/view.hpp"

namespace eigenworks {

/// H = I − tau·vvᴴ, with v[0] = 1, such that Hᴴx = beta·e₁.
template <Scalar T>
struct Reflector {
  T tau;
  double beta;
};

/// Overwrites the nonempty x with v, its leading 1 included. Safe for entries of any size.
template <Scalar T>
Reflector<T> make_reflector(std::span<T> x);

/// A ← HᴴAH on the lower triangle of a Hermitian A. The workspace w is as long as v, and the `overshoot` diagonals
/// above the main one are scratch.
template <Scalar T>
void reflect_hermitian(ConstSpan<T> v, T tau, View<T> A, std::span<T> w);

/// Turns w = Av into the w for which HᴴAH = A + vwᴴ + wvᴴ.
template <Scalar T>
void complete_hermitian_update(ConstSpan<T> v, T tau, std::span<T> w);

/// C ← (I − tau·vvᴴ)·C.
template <Scalar T>
void reflect_left(ConstSpan<T> v, T tau, View<T> C);

/// C ← C·(I − tau·vvᴴ).
template <Scalar T>
void reflect_right(ConstSpan<T> v, T tau, View<T> C);

}  // namespace eigenworks
