#pragma once

#include "eigen/pencil/pencil_form.hpp"
#include "kernels/dispatch.hpp"

/// Sweeps of rotations that keep a pencil's B triangular (Moler and Stewart, 1973). A sweep is a list in which
/// rotation i acts on i and i + 1, and the last acts first.
namespace eigenworks {

template <Scalar T>
using Sweep = std::span<kernels::PlaneRotation<T>>;

/// A ← Gᴴ·A, where A has a row more than the sweep has rotations.
template <Scalar T>
void sweep_rows(Sweep<T> G, View<T> A) {
  kernels::active().dense<T>().sweep_rows(A, G.data());
}

/// A ← A·G, likewise.
template <Scalar T>
void sweep_columns(View<T> A, Sweep<T> G) {
  kernels::active().dense<T>().sweep_columns(A, G.data());
}

/// Finds the G for which Gᴴ·x is zero below its first entry, and overwrites x with that.
template <Scalar T>
void clear_upwards(std::span<T> x, Sweep<T> G);

/// Part of B ← Gᴴ·B·W for a triangular B, where G is `left` and the `right` W is found so that B stays triangular.
/// This finds the rotations `some` of W, after all later ones. B is a corner from the diagonal, with as many rows above
/// it as it has more rows than columns.
template <Scalar T>
void pass_through_triangle(View<T> B, Sweep<T> left, Sweep<T> right, Range some);

/// Clears x upwards, and applies that sweep to the pencil's last rows, whose columns to the left it leaves alone.
/// A sweep on as many columns then makes B triangular again.
template <Scalar T>
void sweep_pencil(const PencilProblem<T>& problem, std::span<T> x, const Context& ctx);

}  // namespace eigenworks
