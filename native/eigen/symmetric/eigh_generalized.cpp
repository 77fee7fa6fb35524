#include "eigen/symmetric/eigh_generalized.hpp"

#include "dense/exponents.hpp"
#include "dense/factor/cholesky.hpp"
#include "dense/load.hpp"
#include "dense/multiply.hpp"
#include "dense/phases.hpp"
#include "dense/symmetry.hpp"
#include "dense/triangular.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

/// The exponent half way between the smallest and the largest diagonal entry.
template <class T>
int middle_exponent(View<const T> L) {
  double smallest = infinity;
  double largest = 0;
  for (Index j = 0; j < L.cols; ++j) {
    smallest = std::min<double>(smallest, std::real(L(j, j)));
    largest = std::max<double>(largest, std::real(L(j, j)));
  }
  return (std::ilogb(smallest) + std::ilogb(largest)) / 2;
}

template <class T>
double require_no_overflow(View<const T> X, const Context& ctx) {
  const double largest = largest_part_or_infinity<T>(X, ctx);
  if (largest < infinity) return largest;
  throw Error("ERR_SINGULAR", "options.b is so nearly singular that its inverse overflows. Add to its diagonal.");
}

/// The exponents of a D that brings the diagonal of D·B·D near 1; none if B's diagonal is even enough for a single
/// scale.
template <class T>
std::vector<int> balancing_exponents(View<const T> B) {
  std::vector<int> exponents(B.rows);
  for (Index j = 0; j < B.rows; ++j) exponents[j] = unit_exponent(largest_part(B(j, j))) / 2;
  const auto [least, most] = std::ranges::minmax(exponents);
  return most - least > unscaled_exponent<T> ? exponents : std::vector<int>();
}

/// M ← 2^k·D·M·D in the lower triangle, for the even k that brings its largest entry near 1. Returns k.
template <class T>
int balance_lower(View<T> M, std::span<const int> exponents) {
  int highest = below_any_exponent;
  for (Index j = 0; j < M.cols; ++j) {
    for (Index i = j; i < M.rows; ++i) {
      if (M(i, j) != T(0)) highest = std::max(highest, std::ilogb(largest_part(M(i, j))) + exponents[i] + exponents[j]);
    }
  }
  const int k = -2 * (highest / 2);
  for (Index j = 0; j < M.cols; ++j) {
    for (Index i = j; i < M.rows; ++i) M(i, j) = shifted(M(i, j), exponents[i] + exponents[j] + k);
  }
  return k;
}

/// A ← L⁻¹·A·L⁻ᴴ on and below the diagonal, by halves. Using the symmetry takes n³ flops where two solves take 2·n³.
template <class T>
void to_standard_form(View<T> A, View<const T> L, const Context& ctx) {
  constexpr Index by_two_solves = 48;
  const Index n = A.rows;
  const Context quiet = ctx.quiet();
  if (n <= by_two_solves) {
    mirror_lower(A);
    solve_triangular(Side::left, lower(L), A, quiet);
    solve_triangular(Side::right, lower(L).adjoint(), A, quiet);
    return;
  }
  const Range first{0, round_up(n / 2, product_grain)}, second{first.end, n};
  const View<T> C = A.block(first, first), W = A.block(second, first);
  const View<const T> below = L.block(second, first);
  to_standard_form(C, L.block(first, first), ctx.part(0, 0.125));
  mirror_lower(C, quiet);
  solve_triangular(Side::right, lower(L.block(first, first)).adjoint(), W, ctx.part(0.125, 0.25));
  // With half of L₂₁·C taken from W, the three terms that the second half loses become two that mirror each other.
  const Matrix<T> image(W.rows, W.cols, ctx.scratch());
  multiply(below, C, image, ctx.part(0.25, 0.5));
  const auto take_half_of_image = [&] {
    for_column_blocks(W, ctx, [&](Range cols) {
      for (Index j = cols.begin; j < cols.end; ++j) add_multiple<T>(-0.5, image.col(j), W.col(j));
    });
  };
  take_half_of_image();
  add_lower_product(-1, W, adjoint(below), A.block(second, second), quiet);
  add_lower_product(-1, below, adjoint(W), A.block(second, second), quiet);
  take_half_of_image();
  solve_triangular(Side::left, lower(L.block(second, second)), W, ctx.part(0.75, 0.875));
  to_standard_form(A.block(second, second), L.block(second, second), ctx.part(0.875, 1));
}

}  // namespace

template <Scalar T>
EighSolution<T> eigh_generalized(View<T> A, double largest, View<T> B, EighOptions options, const Context& ctx) {
  if (A.rows == 0) return eigh(A, largest, options, ctx);
  const std::vector<int> balancing = balancing_exponents<T>(B);
  const int of_a = balancing.empty() ? 0 : balance_lower(A, balancing);
  const int of_b = balancing.empty() ? 0 : balance_lower(B, balancing);
  if (!balancing.empty()) largest = largest_computed_part<T>(A, ctx);
  ctx.stage("cholesky", 0, 0.05, [&](const Context& stage) { regular_cholesky(B, "options.b", stage); });

  // With A about as large as L, the two solves take it down to 1 and then to 1/L, all within range.
  const int middle = middle_exponent<T>(B);
  const int exponent = std::ilogb(unit_scale<T>(largest)) + middle + of_a - of_b;
  ctx.stage("standard form", 0.05, 0.25, [&](const Context& stage) {
    scale(A, unit_scale<T>(largest));
    scale(A, std::ldexp(1.0, middle));
    to_standard_form<T>(A, B, stage);
    mirror_lower(A, stage);
    largest = require_no_overflow<T>(A, stage);
  });

  options.subset = options.subset.scaled(exponent);
  EighSolution<T> solution = eigh(A, largest, options, ctx.part(0.25, options.vectors ? 0.9 : 1));
  for (double& value : solution.values) value = std::ldexp(value, -exponent);
  if (!options.vectors) return solution;
  ctx.stage("back-substitution", 0.9, 1, [&](const Context& stage) {
    solve_triangular(Side::left, lower(B).adjoint(), solution.vectors, stage);
    if (!balancing.empty())
      restore_units<T>(solution.vectors, balancing, std::vector(solution.vectors.cols, -of_b / 2), stage);
    require_no_overflow<T>(solution.vectors, stage);
    fix_phases(solution.vectors, stage);
  });
  return solution;
}

template EighSolution<double> eigh_generalized(View<double>, double, View<double>, EighOptions, const Context&);
template EighSolution<Complex> eigh_generalized(View<Complex>, double, View<Complex>, EighOptions, const Context&);

}  // namespace eigenworks
