#include <numbers>

#include "dense/exponents.hpp"
#include "dense/triangular.hpp"
#include "eigen/functions/functions.hpp"
#include "eigen/functions/power_norms.hpp"
#include "eigen/functions/roots.hpp"

namespace eigenworks {
namespace {

/// The Padé approximant of log(I + R) of degree m has a backward error below ε/2 while the powers of R grow no faster
/// than those of entry m − 3 (Al-Mohy and Higham, 2012, Table 2.1).
constexpr Index least_log_degree = 3;
constexpr std::array log_pade_limits{1.94e-2, 6.21e-2, 1.28e-1, 2.06e-1, 2.88e-1};

struct QuadraturePoint {
  double node, weight;
};

/// Point k of the Gauss-Legendre rule of m points on [0, 1], by Newton's method on the Legendre polynomial.
QuadraturePoint gauss_legendre(Index m, Index k) {
  constexpr int newton_steps = 6;  // the first guess has two digits, and each step doubles them
  const auto order = static_cast<double>(m);
  double x = std::cos(std::numbers::pi * (static_cast<double>(k) + 0.75) / (order + 0.5));
  double slope = 0;
  for (int step = 0; step < newton_steps; ++step) {
    double below = 1, value = x;
    for (Index i = 2; i <= m; ++i) {
      const auto degree = static_cast<double>(i);
      below = std::exchange(value, ((2 * degree - 1) * x * value - (degree - 1) * below) / degree);
    }
    slope = order * (x * value - below) / (x * x - 1);
    x -= value / slope;
  }
  return {(1 + x) / 2, 1 / ((1 - x * x) * slope * slope)};
}

template <class T>
void add_to_diagonal(View<T> A, double x) {
  for (Index j = 0; j < A.cols; ++j) A(j, j) += x;
}

/// The least degree that suits the Schur form R, or 0 if it is too large for any.
template <class T>
Index log_degree_for(View<T> R, const Context& ctx) {
  const std::array factors{R, R, R, R, R};
  const auto growth = [&](int k) { return root_of_product_norm<T>(std::span(factors).first(k), k, ctx); };
  const double fourth = growth(4);
  if (fourth > log_pade_limits.back()) return 0;
  const auto least_degree = [](double bound) {
    return least_log_degree + (std::ranges::lower_bound(log_pade_limits, bound) - log_pade_limits.begin());
  };
  // Powers p and p + 1 generate all from p·(p − 1) on, and the error of degree m starts at the power 2m + 1.
  Index degree = least_degree(std::max(growth(3), fourth));
  if (degree > 6) degree = std::max<Index>(6, std::min(degree, least_degree(std::max(fourth, growth(5)))));
  return degree < least_log_degree + std::ssize(log_pade_limits) ? degree : 0;
}

/// F += weight·(I + node·R)⁻¹·R, for a Schur form R whose eigenvalues are small.
template <class T>
void add_partial_fraction(View<const T> R, QuadraturePoint point, View<T> F, const Context& ctx) {
  const Index n = R.rows;
  const Matrix<T> M(n, n, ctx.scratch()), X(n, n, ctx.scratch());
  copy(R, X, ctx);
  copy(R, M, ctx);
  scale(M, point.node);
  add_to_diagonal<T>(M, 1);
  // The 2 × 2 blocks are near the identity in their eigenvalues, so elimination needs no pivoting.
  for (Index i = 0; i + 1 < n; ++i) {
    if (M(i + 1, i) == T(0)) continue;
    const T multiplier = M(i + 1, i) / M(i, i);
    for (Index j = i; j < n; ++j) {
      M(i + 1, j) -= multiplier * M(i, j);
      X(i + 1, j) -= multiplier * X(i, j);
    }
  }
  // Each slab of columns skips the zeros below it.
  constexpr Index slab = 96;
  const Index slabs = ceil_div(n, slab);
  ctx.parallel_for(slabs, [&](Index task) {
    const Range cols = chunk(n, slab, from_both_ends(task, slabs)), rows{0, std::min(n, cols.end + 1)};
    solve_triangular(Side::left, upper(M.block(rows, rows)), X.block(rows, cols), ctx.serial());
    for (Index j = cols.begin; j < cols.end; ++j) add_multiple<T>(point.weight, X.col(j).first(rows.end), F.col(j));
  });
}

/// The entries of log(S) above its diagonal blocks, as 2ˢ·log(S^(1/2ˢ)). `roots` are those of its first square root.
template <class T>
void log_of_schur_form(View<const T> S, std::span<const Complex> eigenvalues, std::span<const Complex> first_roots,
                       View<T> F, const Context& ctx) {
  const Context quiet = ctx.quiet();
  const Matrix<T> R = copy_of(S, ctx.scratch());
  const Buffer<Complex> values(eigenvalues, ctx.scratch()), roots(first_roots, ctx.scratch());
  // A multiple of S has the same entries there, and one whose eigenvalues lie around 1 needs the fewest roots.
  const auto [least, largest] = std::ranges::minmax(values, {}, [](Complex z) { return largest_part(z); });
  const double half_factor = std::exp2(-std::round((std::log2(std::abs(least)) + std::log2(std::abs(largest))) / 4));
  for (int twice = 0; twice < 2; ++twice) {
    scale(R, half_factor);
    scale(values, half_factor);
  }
  scale(roots, half_factor);

  int squarings = 0;
  Index degree = 0;
  for (;; ++squarings) {
    ctx.checkpoint(0.6 * ratio(squarings, squarings + 3));
    require_in_range<T>(R, "The logarithm of a", quiet);
    if (std::ranges::all_of(values, [](Complex z) { return std::abs(z - 1.0) <= log_pade_limits.back(); })) {
      add_to_diagonal<T>(R, -1);
      degree = log_degree_for<T>(R, quiet);
      if (degree > 0) break;
      add_to_diagonal<T>(R, 1);
    }
    take_root<T>(R, values, roots, quiet);
    std::ranges::copy(roots, values.begin());
    for (Complex& root : roots) root = std::sqrt(root);
  }
  // The approximant is the Gauss-Legendre rule for log(I + R) = ∫ (I + t·R)⁻¹·R dt.
  fill(F, 0);
  for (Index k = 0; k < degree; ++k) {
    ctx.checkpoint(0.6 + 0.4 * ratio(k, degree));
    add_partial_fraction<T>(R, gauss_legendre(degree, k), F, quiet);
  }
  for (Index j = 0; j < F.cols; ++j) shift(F.col(j), squarings);
}

}  // namespace

template <Scalar T>
void matrix_logarithm(View<T> A, View<T> out, const Context& ctx) {
  if (A.empty()) return;
  const SchurBasis<T> basis(A, ctx.part(0, 0.6));
  ctx.stage("logarithm", 0.6, 1, [&](const Context& stage) {
    const Buffer<Complex> values = basis.values();
    if (std::ranges::count(values, 0.0) > 0 || basis.core_may_have(0, stage))
      throw Error("ERR_SINGULAR", "a is singular to working precision, so it has no logarithm.");
    const Buffer<Complex> roots = principal_roots(basis, "logarithm", stage);
    const Matrix<T> F(A.rows, A.cols, ctx.scratch());
    if (!basis.is_diagonal()) log_of_schur_form<T>(basis.S(), values, roots, F, stage.part(0, 0.85));

    // The diagonal blocks have lost digits to the subtraction of I, and are known exactly.
    const Buffer<Complex> logs(A.rows, ctx.scratch());
    for (Index j = 0; j < A.rows; ++j) {
      logs[j] = std::log(values[j]);
      if (logs[j].imag() < 0 && roots[j].imag() > 0) logs[j] += Complex(0, 2 * std::numbers::pi);
    }
    map_diagonal_blocks<T>(basis.S(), values, logs, F);
    basis.map_back(F, out, stage.part(0.85, 1));
    require_in_range<T>(out, "The logarithm of a", stage);
  });
}

template void matrix_logarithm(View<double>, View<double>, const Context&);
template void matrix_logarithm(View<Complex>, View<Complex>, const Context&);

}  // namespace eigenworks
