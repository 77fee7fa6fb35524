#include "eigen/functions/roots.hpp"

#include "eigen/functions/triangular_sylvester.hpp"
#include "eigen/general/iteration/schur_form.hpp"

namespace eigenworks {
namespace {

/// Rounding scatters a defective value over a radius of ε^(1/k). This angle from the cut covers chains up to k = 10.
constexpr double widest_scatter = 0.04;

/// Whether value j, which is not above the real axis, is on the cut for all that rounding lets one tell.
template <class T>
bool is_on_cut(const SchurBasis<T>& basis, Complex value, Index j, const Context& ctx) {
  if (value.real() >= 0) return false;
  if (-value.imag() <= basis.uncertainty(j)) return true;
  if (basis.uncertainty(j) == 0 || value.imag() < widest_scatter * value.real()) return false;
  // Another eigenvalue may lie on the cut just above this one, so the way there must be doubtful too.
  if constexpr (is_complex<T>) {
    if (!basis.core_may_have({value.real(), value.imag() / 2}, ctx)) return false;
  }
  return basis.core_may_have(value.real(), ctx);
}

/// For a form whose diagonal blocks are roots already.
template <class T>
void complete_root(View<T> R, const Context& ctx) {
  if (R.rows <= block_starting_at(R, 0)) return;
  const Index middle = middle_of_schur_form(R);
  const std::array halves{R.block({0, middle}, {0, middle}), R.from(middle, middle)};
  run_both(middle, [&](Index k, const Context& inner) { complete_root(halves[k], inner); }, ctx);
  solve_triangular_sylvester<T>(Equation::continuous, halves[0], halves[1], R.block({0, middle}, {middle, R.cols}),
                                ctx);
}

}  // namespace

template <Scalar T>
Buffer<Complex> principal_roots(const SchurBasis<T>& basis, const char* function, const Context& ctx) {
  Buffer<Complex> roots = basis.values();
  for (Index j = 0; j < std::ssize(roots); ++j) {
    ctx.checkpoint();
    const Complex value = roots[j];
    roots[j] = std::sqrt(value);
    if (value.imag() > 0 || !is_on_cut(basis, value, j, ctx)) continue;
    if (!is_complex<T>) {
      throw Error("ERR_NOT_POSITIVE_DEFINITE", std::string("a has a negative real eigenvalue, so its principal ") +
                                                   function + " is not real. Pass a as a complex matrix to get it.");
    }
    if (roots[j].imag() < 0) roots[j] = -roots[j];
  }
  return roots;
}

template <Scalar T>
void map_diagonal_blocks(ConstView<T> S, std::span<const Complex> values, std::span<const Complex> images, View<T> F) {
  for (Index i = 0, size = 0; i < S.rows; i += size) {
    size = block_starting_at(S, i);
    if constexpr (is_complex<T>) {
      F(i, i) = images[i];
    } else {
      F(i, i) = F(i + size - 1, i + size - 1) = images[i].real();
      if (size == 1) continue;
      // A block is a·I + N with N² = −ω²·I, so N stands for i·ω.
      F(i, i + 1) = S(i, i + 1) / values[i].imag() * images[i].imag();
      F(i + 1, i) = S(i + 1, i) / values[i].imag() * images[i].imag();
    }
  }
}

template <Scalar T>
void take_root(View<T> S, std::span<const Complex> values, std::span<const Complex> roots, const Context& ctx) {
  map_diagonal_blocks<T>(S, values, roots, S);
  complete_root(S, ctx.quiet());
}

#define INSTANTIATE(T)                                                                                          \
  template Buffer<Complex> principal_roots(const SchurBasis<T>&, const char*, const Context&);                  \
  template void map_diagonal_blocks(ConstView<T>, std::span<const Complex>, std::span<const Complex>, View<T>); \
  template void take_root(View<T>, std::span<const Complex>, std::span<const Complex>, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
