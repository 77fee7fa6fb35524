#include "eigen/functions/schur_equation.hpp"

#include "core/random.hpp"
#include "dense/load.hpp"
#include "dense/multiply.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {

template <Scalar T>
SchurEquation<T>::SchurEquation(Equation equation, View<T> A, View<T> B, bool balance, const Context& ctx)
    : SchurEquation(equation, A, B, balance, 1 / (1 + std::pow(ratio(B.rows, A.rows), 3)), ctx) {}

template <Scalar T>
SchurEquation<T>::SchurEquation(Equation equation, View<T> A, View<T> B, bool balance, double share, const Context& ctx)
    : equation_(equation),
      discrete_(equation == Equation::discrete),
      lyapunov_(B.empty()),
      a_(A, ctx.part(0, share), balance),
      b_(lyapunov_ ? a_.adjoint() : SchurBasis<T>(B, ctx.part(share, 1), balance)) {
  require_separated_values();
}

template <Scalar T>
Error SchurEquation<T>::singular() const {
  const std::string start = "The equation has no unique solution: to working precision, an eigenvalue of a ";
  if (!lyapunov_)
    return {"ERR_SINGULAR", start + (discrete_ ? "times one of b is 1." : "is the negative of one of b.")};
  return {"ERR_SINGULAR", start + "lies on the " + (discrete_ ? "unit circle" : "imaginary axis") +
                              ", or two are mirror images in it."};
}

template <Scalar T>
void SchurEquation<T>::solve(View<T> C, const Context& ctx) const {
  const Context quiet = ctx.quiet();
  const Matrix<T> half(C.rows, C.cols, ctx.scratch());
  scale_sides(C, a_.scales(), -1, b_.scales(), 1);
  multiply(adjoint(a_.U()), C, half, ctx.part(0, 0.15));
  multiply(half, b_.U(), C, ctx.part(0.15, 0.3));
  const double given = largest_part_or_infinity<T>(C, quiet);
  solve_forms(C, quiet);
  require_in_range<T>(C, "The solution", quiet);
  require_digits(C, given, quiet);
  multiply(a_.U(), C, half, ctx.part(0.7, 0.85));
  multiply(half, adjoint(b_.U()), C, ctx.part(0.85, 1));
  scale_sides(C, a_.scales(), 1, b_.scales(), -1);
  require_in_range<T>(C, "The solution", quiet);
}

template <Scalar T>
void SchurEquation<T>::solve_forms(View<T> C, const Context& ctx) const {
  const View<const T> A = a_.S(), B = b_.S();
  if (!a_.is_diagonal() || !b_.is_diagonal()) return solve_triangular_sylvester<T>(equation_, A, B, C, ctx);
  const Buffer<Complex> lambda = a_.values();
  for (Index j = 0; j < C.cols; ++j) {
    const double mu = std::real(B(j, j));
    for (Index i = 0; i < C.rows; ++i) C(i, j) /= discrete_ ? 1 - lambda[i].real() * mu : lambda[i].real() + mu;
  }
}

/// The equation's own eigenvalues are λ + μ, or 1 − λ·μ.
template <Scalar T>
void SchurEquation<T>::require_separated_values() const {
  const Buffer<Complex> lambda = a_.values(), mu = b_.values();
  for (Index j = 0; j < std::ssize(mu); ++j) {
    for (Index i = 0; i < std::ssize(lambda); ++i) {
      const double left = largest_part(lambda[i]), right = largest_part(mu[j]);
      const double left_error = a_.uncertainty(i) + 2 * epsilon<T> * left;
      const double right_error = b_.uncertainty(j) + 2 * epsilon<T> * right;
      const double error = discrete_ ? left_error * right + left * right_error : left_error + right_error;
      if (largest_part(discrete_ ? 1.0 - lambda[i] * mu[j] : lambda[i] + mu[j]) <= error && error < infinity)
        throw singular();
    }
  }
}

/// Rounding can move defective eigenvalues far enough to pass that test. The solution X is then huge beside the
/// right-hand side. As it may be huge for good reasons too, the change that random noise would make is measured.
template <Scalar T>
void SchurEquation<T>::require_digits(View<const T> X, double given, const Context& ctx) const {
  const double size = largest_part_or_infinity<T>(X, ctx);
  const auto partner = [&](const SchurBasis<T>& other) { return discrete_ ? largest_part(other.S()) : 1; };
  const double order = static_cast<double>(std::max(X.rows, X.cols));
  if (size * order * (a_.noise() * partner(b_) + b_.noise() * partner(a_)) <= hopeless_change * given) return;

  Random random(2);
  const Matrix<T> change(X.rows, X.cols), term(X.rows, X.cols);
  fill(change, 0);
  for (const SchurBasis<T>* basis : {&a_, &b_}) {
    const Range core = basis->core();
    const Matrix<T> E(core.size(), core.size());
    const double entry = basis->noise() / std::sqrt(static_cast<double>(std::max<Index>(1, core.size())));
    for (Index j = 0; j < E.cols; ++j) std::ranges::generate(as_real(E).col(j), [&] { return entry * random.next(); });
    fill(term, 0);
    if (basis == &a_) {
      multiply(E, X.row_range(core), term.row_range(core), ctx);
      if (discrete_) add_product(1, term, b_.S(), change, ctx);
    } else {
      multiply(X.col_range(core), E, term.col_range(core), ctx);
      if (discrete_) add_product(1, a_.S(), term, change, ctx);
    }
    for (Index j = 0; !discrete_ && j < X.cols; ++j) add_multiple<T>(1, term.col(j), change.col(j));
  }
  solve_forms(change, ctx);
  if (!(largest_part_or_infinity<T>(change, ctx) <= hopeless_change * size)) throw singular();
}

template class SchurEquation<double>;
template class SchurEquation<Complex>;

}  // namespace eigenworks
