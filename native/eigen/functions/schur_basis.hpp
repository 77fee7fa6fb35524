#pragma once

#include <string>

#include "core/memory.hpp"
#include "core/runtime/context.hpp"

namespace eigenworks {

/// Throws ERR_NON_FINITE, about the `result`, unless all of M is finite.
template <Scalar T>
void require_in_range(ConstView<T> M, const std::string& result, const Context& ctx);

/// `balancing_scales` for an A of any scale. It is empty too if they lie too close together to matter.
template <Scalar T>
Buffer<double> worthwhile_scales(View<T> A, Range core, const Context& ctx);

/// M ← diag(rows)^p·M·diag(cols)^q for powers p and q of ±1. Empty scales are ones.
template <Scalar T>
void scale_sides(View<T> M, std::span<const double> rows, int p, std::span<const double> cols, int q);

/// A = D·U·S·Uᴴ·D⁻¹ with D diagonal, U unitary and S a Schur form, which is diagonal if A is Hermitian.
///
/// It knows how far each eigenvalue can be trusted. Those that zeros isolate are exact. The others, the core, are exact
/// for a matrix within `noise()` of the balanced core.
template <Scalar T>
class SchurBasis {
 public:
  /// S overwrites A.
  SchurBasis(View<T> A, const Context& ctx, bool balance = true);

  /// That of Aᴴ, which takes no iteration.
  SchurBasis adjoint() const;

  View<T> S() const { return S_; }
  View<const T> U() const { return U_; }
  /// D, or nothing for the identity.
  std::span<const double> scales() const { return scales_; }
  bool is_diagonal() const { return diagonal_; }
  Range core() const { return core_; }
  double noise() const { return noise_; }
  Buffer<Complex> values() const;
  /// The error of eigenvalue j, if it is well conditioned.
  double uncertainty(Index j) const { return j >= core_.begin && j < core_.end ? noise_ : 0; }

  /// Whether z is an eigenvalue of a matrix within the noise of the core, which takes O(n²) to tell. That also finds
  /// a defective eigenvalue, which rounding scatters over a far wider circle.
  bool core_may_have(T z, const Context& ctx) const;
  /// Turns the null space of the core into exact zeros, which leave the core. Returns false if what remains is singular
  /// too, since the eigenvalue 0 is then defective.
  bool deflate_null_space(const Context& ctx);
  /// Puts the selected eigenvalues, which lie outside the core, first.
  void sort(std::span<char> selected, const Context& ctx);

  /// out ← D·U·F·Uᴴ·D⁻¹, for an F of the shape of S.
  void map_back(View<const T> F, View<T> out, const Context& ctx) const;

 private:
  SchurBasis() = default;
  void solve_core(const Context& ctx);
  void diagonalize(View<T> C, View<T> V, const Context& ctx);

  Matrix<T> S_, U_;
  Buffer<double> scales_;
  Range core_;
  double noise_ = 0;
  bool diagonal_ = false;
};

}  // namespace eigenworks
