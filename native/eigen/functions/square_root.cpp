#include "dense/load.hpp"
#include "eigen/functions/functions.hpp"
#include "eigen/functions/roots.hpp"
#include "eigen/functions/triangular_sylvester.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

Error no_square_root() {
  return {
      "ERR_SINGULAR",
      "a has no principal square root: to working precision, its eigenvalue 0 is defective, as in [[0, 1], [0, 0]]."};
}

/// For a Hermitian matrix. The root of a rounding error has half the digits of 1, so a value that may be one becomes
/// zero. A positive value is given less benefit of that doubt, as it does no harm.
template <class T>
void clear_noise(const SchurBasis<T>& basis) {
  for (Index j = 0; j < basis.S().rows; ++j) {
    const double value = std::real(basis.S()(j, j));
    if (value >= -basis.uncertainty(j) && value <= basis.uncertainty(j) / 4) basis.S()(j, j) = 0;
  }
}

/// Makes the eigenvalues that are zero to working precision exactly so, at the top of the form. Returns their number.
template <class T>
Index gather_zeros(SchurBasis<T>& basis, const Context& ctx) {
  const View<T> S = basis.S();
  if (basis.core_may_have(0, ctx) && !basis.deflate_null_space(ctx)) throw no_square_root();
  const Buffer<Complex> values = basis.values();
  const Buffer<char> is_zero(S.rows, ctx.scratch());
  std::ranges::transform(values, is_zero.begin(), [](Complex value) { return value == 0.0; });
  const Index count = std::ranges::count(is_zero, 1);
  if (count == 0) return 0;
  basis.sort(is_zero, ctx);
  const View<T> corner = S.block({0, count}, {0, count});
  const double rounding = promised_error * static_cast<double>(S.rows) * epsilon<T> * largest_computed_part<T>(S, ctx);
  if (largest_part(corner) > rounding) throw no_square_root();
  fill(corner, 0);
  return count;
}

}  // namespace

template <Scalar T>
void matrix_square_root(View<T> A, View<T> out, const Context& ctx) {
  SchurBasis<T> basis(A, ctx.part(0, 0.8));
  const View<T> S = basis.S();
  ctx.stage("square root", 0.8, 1, [&](const Context& stage) {
    const Context quiet = stage.quiet();
    Index zeros = 0;
    if (basis.is_diagonal()) {
      clear_noise(basis);
    } else {
      zeros = gather_zeros(basis, quiet);
    }
    const Buffer<Complex> values = basis.values(), roots = principal_roots(basis, "square root", quiet);
    if (basis.is_diagonal()) {
      map_diagonal_blocks<T>(S, values, roots, S);
    } else {
      // The root of [0 C; 0 D] is [0 C·R⁻¹; 0 R], where R is that of D.
      const Range null{0, zeros}, rest{zeros, S.rows};
      take_root(S.block(rest, rest), slice<Complex>(values, rest), slice<Complex>(roots, rest), quiet);
      solve_triangular_sylvester<T>(Equation::continuous, S.block(null, null), S.block(rest, rest), S.block(null, rest),
                                    quiet);
    }
    basis.map_back(S, out, stage.part(0.5, 1));
    require_in_range<T>(out, "The square root of a", quiet);
  });
}

template void matrix_square_root(View<double>, View<double>, const Context&);
template void matrix_square_root(View<Complex>, View<Complex>, const Context&);

}  // namespace eigenworks
