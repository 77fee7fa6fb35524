#pragma once

#include <vector>

#include "core/memory.hpp"
#include "schur/schur_form.hpp"

namespace eigenworks {

/// A unitary U that has acted within one diagonal window of a matrix, and has yet to reach the rest by products.
template <Scalar T>
class WindowTransform {
 public:
  WindowTransform() = default;
  /// Starts as the identity.
  explicit WindowTransform(Range window);

  Range window() const { return window_; }
  View<T> U() const { return U_; }
  /// Notes where U is zero, once it is complete. That of a chain of bulges is banded, which saves a third of the work.
  void find_structure();

  /// The window's rows of A ← Uᴴ times them, on this thread.
  void apply_to_rows(View<T> A, const Context& ctx) const;
  /// The window's columns of A ← them times U, on this thread.
  void apply_to_columns(View<T> A, const Context& ctx) const;
  /// Completes the similarity on all of H and Z.
  void apply_around(const SchurProblem<T>& problem, const Context& ctx) const;

 private:
  Range window_;
  Matrix<T> U_;
  std::vector<Range> band_;  ///< Empty while U counts as full.
};

/// The rows or columns that one task of an off-window update takes.
inline constexpr Index update_strip = 192;

}  // namespace eigenworks
