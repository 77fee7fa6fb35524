#pragma once

#include "eigen/functions/schur_basis.hpp"
#include "eigen/functions/triangular_sylvester.hpp"

namespace eigenworks {

/// A solution that is uncertain by this share of itself has no correct digit.
inline constexpr double hopeless_change = 0.25;

/// A Sylvester equation whose coefficients have been brought to Schur form (Bartels and Stewart, 1972).
template <Scalar T>
class SchurEquation {
 public:
  /// A and B are destroyed; an empty B stands for Aᴴ. Throws ERR_SINGULAR if their eigenvalues rule out a unique
  /// solution.
  SchurEquation(Equation equation, View<T> A, View<T> B, bool balance, const Context& ctx);

  bool is_balanced() const { return !a_.scales().empty() || !b_.scales().empty(); }
  /// The solution overwrites C. Throws ERR_SINGULAR if rounding in the forms leaves it no digit, and ERR_NON_FINITE.
  void solve(View<T> C, const Context& ctx) const;

 private:
  SchurEquation(Equation equation, View<T> A, View<T> B, bool balance, double share, const Context& ctx);
  Error singular() const;
  void solve_forms(View<T> C, const Context& ctx) const;
  void require_separated_values() const;
  void require_digits(View<const T> X, double given, const Context& ctx) const;

  Equation equation_;
  bool discrete_;
  bool lyapunov_;
  SchurBasis<T> a_, b_;
};

}  // namespace eigenworks
