#include "eigen/functions/sylvester.hpp"

#include "dense/load.hpp"
#include "dense/multiply.hpp"
#include "dense/symmetry.hpp"
#include "eigen/functions/schur_equation.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

constexpr int max_refinements = 8;

/// The equation as it was given. An empty B stands for Aᴴ.
template <class T>
struct GivenEquation {
  Equation equation;
  View<const T> A, B, C;

  /// Solves it on copies. Returns the share by which X may be wrong through the caller's units.
  ///
  /// Balancing makes the Schur forms accurate, but can leave C and X so badly scaled that only their largest entries
  /// are. Refinement, with residuals in the caller's units, both measures and mends that.
  double solve(bool balance, View<T> X, const Context& ctx) const {
    const Matrix<T> a = copy_of(A, ctx.scratch()), b = copy_of(B, ctx.scratch());
    const SchurEquation<T> forms(equation, a, b, balance, ctx.part(0, 0.8));
    return ctx.stage_for("solving", 0.8, 1, [&](const Context& stage) {
      copy(C, X, stage);
      forms.solve(X, stage);
      return balance && !forms.is_balanced() ? 0 : refine(forms, X, stage.quiet());
    });
  }

  double good_enough() const { return promised_error * static_cast<double>(std::max(C.rows, C.cols)) * epsilon<T>; }

  double refine(const SchurEquation<T>& forms, View<T> X, const Context& ctx) const {
    const Operand<T> right = B.empty() ? adjoint(A) : Operand<T>(B);
    const Matrix<T> R(C.rows, C.cols, ctx.scratch()), half(C.rows, C.cols, ctx.scratch());
    double last = infinity;
    for (int step = 0; step < max_refinements && last > good_enough(); ++step) {
      copy(C, R, ctx);
      multiply(A, X, half, ctx);
      for (Index j = 0; j < R.cols; ++j)
        add_multiple<T>(-1, equation == Equation::discrete ? X.col(j) : half.col(j), R.col(j));
      equation == Equation::discrete ? add_product(1, half, right, R, ctx) : add_product(-1, X, right, R, ctx);
      // A residual that overflows tells nothing.
      if (largest_part_or_infinity<T>(R, ctx) == infinity) return step == 0 ? 0 : last;
      forms.solve(R, ctx);
      const double size = largest_part(R);
      const double change = size == 0 ? 0 : size / largest_part(X);
      if (change > last / 2) return change;
      for (Index j = 0; j < R.cols; ++j) add_multiple<T>(1, R.col(j), X.col(j));
      last = change;
    }
    return last;
  }
};

template <class T>
void solve_equation(Equation equation, View<const T> A, View<const T> B, View<T> X, const Context& ctx) {
  if (X.empty()) return;
  const Matrix<T> C = copy_of(X, ctx.scratch());
  const GivenEquation<T> given{equation, A, B, C};
  double doubt = given.solve(true, X, ctx);
  if (doubt <= given.good_enough()) return;

  const Matrix<T> other(X.rows, X.cols);
  double other_doubt = infinity;
  try {
    other_doubt = given.solve(false, other, ctx.part(1, 1));
  } catch (const Error&) {
    // The unbalanced forms may be unfit where the balanced ones were not. Only a cancellation is passed on.
    ctx.checkpoint();
  }
  if (other_doubt < doubt) {
    doubt = other_doubt;
    copy(other, X);
  }
  if (doubt <= hopeless_change) return;
  throw Error("ERR_SINGULAR",
              "The equation is too badly scaled for any digit of its solution to be found. Choose units in which the "
              "entries of the matrices, and of the solution, are closer in size.");
}

}  // namespace

template <Scalar T>
void solve_sylvester(Equation equation, ConstView<T> A, ConstView<T> B, View<T> C, const Context& ctx) {
  solve_equation(equation, A, B, C, ctx);
}

template <Scalar T>
void solve_lyapunov(Equation equation, ConstView<T> A, View<T> Q, const Context& ctx) {
  const bool hermitian = is_hermitian<T>(Q, ctx);
  solve_equation<T>(equation, A, {}, Q, ctx);
  if (hermitian) make_hermitian(Q, ctx);
}

#define INSTANTIATE(T)                                                                          \
  template void solve_sylvester(Equation, ConstView<T>, ConstView<T>, View<T>, const Context&); \
  template void solve_lyapunov(Equation, ConstView<T>, View<T>, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
