#pragma once

#include <array>

#include "dense/load.hpp"

/// One small problem from its unchecked input to its result, by the usual checks and drivers.
namespace eigenworks {

enum class Routine { eigh, eigvalsh, eig, svd, svdvals, solve, lstsq, inv, det, cholesky, qr, matmul };
constexpr auto choices_of(Routine) {
  return choices("Routine", "eigh", "eigvalsh", "eig", "svd", "svdvals", "solve", "lstsq", "inv", "det", "cholesky",
                 "qr", "matmul");
}

struct ItemSettings {
  Routine routine;
  Triangle triangle = Triangle::both;
  /// The epsilon of the numbers that A was given in.
  double rounding = epsilon<double>;
  double rcond = 0;
};

/// The parts of a result, each packed by columns:
///
///     eigh: values, vectors     eig: re, im, vectors     svd: s, U, V     lstsq: X, residual norms, rank
///     qr: Q, R                  any other: the one part that it has
template <class R>
using ItemParts = std::array<R*, 3>;
using ItemResult = ItemParts<double>;

/// How many real numbers each part has. Throws if the shapes do not fit the routine.
template <Scalar T>
std::array<Index, 3> result_lengths(Routine routine, Operand<T> A, Operand<T> B);

/// Returns the place of the method that ran among its enum's words, or 0 if the routine has no choice.
template <Scalar T>
int solve_item(const ItemSettings& settings, Operand<T> A, Operand<T> B, const ItemResult& out, const Context& ctx);

/// The same for floats. One small matrix gains nothing from them, so it is solved in double and rounded.
int solve_item(const ItemSettings& settings, Operand<float> A, Operand<float> B, const ItemParts<float>& out,
               const Context& ctx);

}  // namespace eigenworks
