#include "eigen/functions/schur_basis.hpp"

#include "dense/factor/cholesky.hpp"
#include "dense/factor/null_space.hpp"
#include "dense/load.hpp"
#include "dense/mirror.hpp"
#include "dense/permutation.hpp"
#include "dense/spectral_product.hpp"
#include "dense/symmetry.hpp"
#include "eigen/general/balance.hpp"
#include "eigen/general/iteration/window.hpp"
#include "eigen/general/schur.hpp"
#include "eigen/symmetric/eigh.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

/// The errors of a Schur form are a few times those of rounding the matrix.
constexpr double noise_per_rounding = 4;
/// Balancing by scales within this ratio of each other gains less than a digit.
constexpr double least_useful_spread = 8;
/// A diagonal counts as graded from this ratio of its entries.
constexpr double graded_spread = 1e4;

/// Whether the Hermitian C, with these ascending eigenvalues, is definite and so graded that a reduction has lost half
/// the digits of the least. Jacobi's method keeps them (Demmel and Veselić, 1992).
template <class T>
bool needs_relative_accuracy(View<const T> C, std::span<const double> values, const Context& ctx) {
  const double sign = std::real(C(0, 0)) < 0 ? -1 : 1;
  double least = infinity, largest = 0;
  for (Index j = 0; j < C.rows; ++j) {
    least = std::min(least, sign * std::real(C(j, j)));
    largest = std::max(largest, sign * std::real(C(j, j)));
  }
  const auto [low, high] = std::minmax({sign * values.front(), sign * values.back()});
  if (least <= 0 || largest < graded_spread * least || low > std::sqrt(epsilon<T>) * high) return false;
  const Matrix<T> factor = copy_of(C);
  scale(factor, sign);
  return try_regular_cholesky<T>(factor, ctx);
}

}  // namespace

template <Scalar T>
void require_in_range(ConstView<T> M, const std::string& result, const Context& ctx) {
  if (largest_part_or_infinity<T>(M, ctx) == infinity)
    throw Error("ERR_NON_FINITE", result + " overflows: it has an entry beyond the range of doubles.");
}

template <Scalar T>
Buffer<double> worthwhile_scales(View<T> A, Range core, const Context& ctx) {
  const double factor = safe_scale<T>(largest_computed_part<T>(A.block(core, core), ctx));
  const Matrix<T> in_range = factor == 1 ? Matrix<T>::in(A, A.rows, A.cols) : copy_of(A);
  scale(in_range.block(core, core), factor);
  Buffer<double> scales = balancing_scales<T>(in_range, core, ctx);
  if (scales.empty() || std::ranges::max(scales) <= least_useful_spread * std::ranges::min(scales)) return {};
  return scales;
}

template <Scalar T>
void scale_sides(View<T> M, std::span<const double> rows, int p, std::span<const double> cols, int q) {
  if (rows.empty() && cols.empty()) return;
  const auto power = [](std::span<const double> scales, Index k, int exponent) {
    return scales.empty() ? 1 : (exponent > 0 ? scales[k] : 1 / scales[k]);
  };
  for (Index j = 0; j < M.cols; ++j) {
    for (Index i = 0; i < M.rows; ++i) M(i, j) *= power(rows, i, p) * power(cols, j, q);
  }
}

template <Scalar T>
SchurBasis<T>::SchurBasis(View<T> A, const Context& ctx, bool balance)
    : S_(Matrix<T>::in(A, A.rows, A.cols)), U_(A.rows, A.rows, ctx.scratch()), diagonal_(is_hermitian<T>(A, ctx)) {
  const Isolation isolation = isolate_eigenvalues(A, ctx);
  core_ = isolation.core;
  if (balance && !diagonal_) scales_ = worthwhile_scales(A, core_, ctx);
  scale_sides(A, scales_, -1, scales_, 1);
  if (core_.size() < A.rows) set_identity(U_, ctx);
  solve_core(ctx);
  if (isolation.order.empty()) return;
  unpermute_rows(U_, isolation.order, ctx);
  if (!scales_.empty()) unpermute_rows(as_column<double>(scales_), isolation.order, ctx);
}

template <Scalar T>
void SchurBasis<T>::solve_core(const Context& ctx) {
  const auto solve = [&](View<T> C, View<T> V) {
    const double factor = normalize_entries(C, ctx);
    noise_ = std::max(noise_ * factor, noise_per_rounding * rounding_level<T>(C));
    if (diagonal_) {
      diagonalize(C, V, ctx);
    } else {
      schur(C, V, {}, /*permute=*/false, ctx);
    }
    scale(C, 1 / factor);
    noise_ /= factor;
  };
  if (core_.empty()) return;
  if (core_.size() == S_.rows) return solve(S_, U_);
  const Window<T, SchurProblem> window({S_, U_}, core_);
  solve(window.H, window.Z);
  window.apply_around(ctx.quiet());
}

template <Scalar T>
void SchurBasis<T>::diagonalize(View<T> C, View<T> V, const Context& ctx) {
  const auto solve = [&](EighMethod method, const Context& part) {
    eigenworks::copy(C, V, ctx);
    EighOptions options;
    options.method = method;
    return eigh<T>(V, 1, options, part);
  };
  EighSolution<T> solution = solve(EighMethod::automatic, ctx);
  if (needs_relative_accuracy<T>(C, solution.values, ctx.quiet())) {
    solution = solve(EighMethod::jacobi, ctx.part(1, 1));
    noise_ = 0;
  }
  if (solution.vectors.data != V.data) copy(solution.vectors, V, ctx);
  fill(C, 0);
  for (Index j = 0; j < C.cols; ++j) C(j, j) = solution.values[j];
}

template <Scalar T>
SchurBasis<T> SchurBasis<T>::adjoint() const {
  SchurBasis result;
  result.S_ = mirror_image<T>(S_);
  result.U_ = copy_of<T>(U_);
  reverse_columns<T>(result.U_);
  result.scales_ = Buffer<double>(scales());
  for (double& each : result.scales_) each = 1 / each;
  result.core_ = {S_.rows - core_.end, S_.rows - core_.begin};
  result.noise_ = noise_;
  result.diagonal_ = diagonal_;
  return result;
}

template <Scalar T>
Buffer<Complex> SchurBasis<T>::values() const {
  return eigenvalues_of_schur_form<T>(S_);
}

template <Scalar T>
bool SchurBasis<T>::core_may_have(T z, const Context& ctx) const {
  const View<const T> C = S_.block(core_, core_);
  for (Index j = 0; j < C.rows; j += block_starting_at(C, j)) {
    if (block_starting_at(C, j) == 1 && std::abs(C(j, j) - z) <= noise_) return true;
  }
  if (diagonal_ || C.empty()) return false;
  const Matrix<T> R = copy_of(C, ctx.scratch());
  for (Index j = 0; j < R.rows; ++j) R(j, j) -= z;
  const double factor = normalize_entries<T>(R, ctx);
  for (Index j = 0; j + 1 < R.rows; ++j) {
    if (R(j + 1, j) != T(0)) Rotator<T>::along(R(j, j), R(j + 1, j)).adjoint().apply_to_rows(R.from(0, j), j);
  }
  return weakest_row<T>(R, ctx).norm <= noise_ * factor;
}

template <Scalar T>
bool SchurBasis<T>::deflate_null_space(const Context& ctx) {
  const Window<T, SchurProblem> window({S_, U_}, core_);
  const View<T> C = window.H, W = window.Z;
  const double factor = normalize_entries(C, ctx);
  // The rows of a pivoted QR overstate the singular values by up to the root of the order.
  const double limit = abs_squared(noise_ * factor) * static_cast<double>(C.rows);
  const Index nullity = put_null_space_first<T>(C, W, [&](double squares) { return squares <= limit; }, ctx);
  const Matrix<T> image(C.rows, C.cols);
  multiply(C, W, image, ctx);
  fill(image.col_range({0, nullity}), 0);
  multiply(eigenworks::adjoint(W), image, C, ctx);
  scale(C, 1 / factor);
  window.apply_around(ctx);
  core_.begin += nullity;
  noise_ = std::sqrt(limit) / factor;
  solve_core(ctx);
  return !core_may_have(0, ctx);
}

template <Scalar T>
void SchurBasis<T>::sort(std::span<char> selected, const Context& ctx) {
  if (std::ranges::is_sorted(selected, std::greater<>())) return;
  const Buffer<char> given(selected);
  sort_schur_form<T>(S_, U_, selected, ctx);
  // Only those from below the core have passed it.
  core_ = core_ + std::ranges::count(given.subspan(core_.end), 1);
}

template <Scalar T>
void SchurBasis<T>::map_back(View<const T> F, View<T> out, const Context& ctx) const {
  const Index n = F.rows;
  if (diagonal_) {
    const Buffer<T> weights(n, ctx.scratch());
    for (Index j = 0; j < n; ++j) weights[j] = F(j, j);
    return spectral_product<T, T>(U_, weights, out, ctx);
  }
  // By slabs of columns, each of which skips the zeros below it.
  constexpr Index slab = 160;
  const Matrix<T> half(n, n, ctx.scratch());
  for (Index k = 0; k * slab < n; ++k) {
    const Range cols = chunk(n, slab, k), rows{0, std::min(n, cols.end + 1)};
    multiply(U_.col_range(rows), F.block(rows, cols), half.col_range(cols), ctx.quiet());
  }
  multiply(half, eigenworks::adjoint(U_), out, ctx);
  scale_sides(out, scales_, 1, scales_, -1);
}

#define INSTANTIATE(T)                                                                 \
  template class SchurBasis<T>;                                                        \
  template void require_in_range<T>(ConstView<T>, const std::string&, const Context&); \
  template Buffer<double> worthwhile_scales(View<T>, Range, const Context&);           \
  template void scale_sides(View<T>, std::span<const double>, int, std::span<const double>, int);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
