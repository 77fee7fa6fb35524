#include "binding/operation.hpp"
#include "symmetric/eigh.hpp"

namespace eigenworks::binding {
namespace {

constexpr std::pair<std::string_view, Triangle> triangles[] = {
    {"both", Triangle::both}, {"lower", Triangle::lower}, {"upper", Triangle::upper}};

template <class T>
void require_square(const Operand<T>& a) {
  if (a.rows() != a.cols()) throw InvalidArgument("The addon expected a square matrix.");
}

template <class T>
Work bind_check_hermitian(Arguments& args) {
  Input<T> a = args.input<T>();
  require_square(a.matrix);
  return [a = std::move(a), triangle = args.choice(triangles)](const Context& ctx, Report& report) {
    report.set("largest", check_hermitian(a, triangle, ctx));
  };
}

template <class T>
Work bind_load_hermitian(Arguments& args) {
  const Operand<T> a = args.operand<T>();
  require_square(a);
  const Triangle triangle = args.choice(triangles);
  const View<T> work = args.output<T>(a.rows(), a.rows());
  return [=](const Context& ctx, Report&) { load_hermitian(a, triangle, work, ctx); };
}

template <class T>
Work bind_eigh(Arguments& args) {
  const Index n = args.count();
  const View<T> A = args.matrix<T>(n, n);
  const double largest = args.number();
  const std::span<double> values = args.vector(n);
  const bool vectors = args.boolean();
  return [=](const Context& ctx, Report&) { eigh(A, largest, values, vectors, ctx); };
}

Work bind_eigh_tridiagonal(Arguments& args) {
  const Index n = args.count();
  const Tridiagonal T{args.vector(n), args.vector(std::max<Index>(0, n - 1))};
  const View<double> Z = args.skip_undefined() ? View<double>{} : args.output<double>(n, n);
  return [=](const Context& ctx, Report&) { eigh_tridiagonal(T, Z, ctx); };
}

constexpr Operation operations[] = {
    {"checkHermitian", real_or_complex<bind_check_hermitian<double>, bind_check_hermitian<Complex>>},
    {"loadHermitian", real_or_complex<bind_load_hermitian<double>, bind_load_hermitian<Complex>>},
    {"eigh", real_or_complex<bind_eigh<double>, bind_eigh<Complex>>},
    {"eighTridiagonal", bind_eigh_tridiagonal},
};

}  // namespace

std::span<const Operation> symmetric_operations() { return operations; }

}  // namespace eigenworks::binding
