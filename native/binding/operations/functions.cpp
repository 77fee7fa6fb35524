#include "eigen/functions/functions.hpp"

#include "binding/operation.hpp"
#include "eigen/functions/sylvester.hpp"
#include "svd/dense/polar.hpp"

namespace eigenworks::binding {
namespace {

enum class MatrixFunction { expm, sqrtm, logm };
constexpr auto choices_of(MatrixFunction) { return choices("MatrixFunction", "expm", "sqrtm", "logm"); }

template <class T>
struct ApplyFunction {
  MatrixFunction which;
  Dense<T> a;
  Array<T> out;
  EIGENWORKS_FIELDS(which, a, out)

  void run(const Context& ctx) const {
    constexpr std::array functions{matrix_exponential<T>, matrix_square_root<T>, matrix_logarithm<T>};
    functions[static_cast<std::size_t>(which)](a.square(), out.output(a.rows, a.rows), ctx);
  }
};

/// Without b it is Lyapunov's equation. The solution overwrites c.
template <class T>
struct SolveSylvester {
  Dense<T> a, c;
  OptionalArray<T> b;
  bool discrete;
  EIGENWORKS_FIELDS(a, c, b, discrete)

  void run(const Context& ctx) const {
    require(c.rows == a.rows);
    const Equation equation = discrete ? Equation::discrete : Equation::continuous;
    if (!b) return solve_lyapunov(equation, a.square(), c.square(), ctx);
    solve_sylvester(equation, a.square(), b->matrix(c.cols, c.cols), c.view(), ctx);
  }
};

template <class T>
struct Polar {
  Dense<T> a;
  Array<T> u, p;
  EIGENWORKS_FIELDS(a, u, p)

  void run(const Context& ctx) const {
    polar_decomposition(a.view(), u.output(a.rows, a.cols), p.output(a.cols, a.cols), ctx);
  }
};

}  // namespace

std::span<const Operation> function_operations() {
  static constexpr Operation operations[] = {
      operation<ApplyFunction>("matrixFunction"),
      operation<SolveSylvester>("solveSylvester"),
      operation<Polar>("polar"),
  };
  return operations;
}

}  // namespace eigenworks::binding
