#include "eigen/pencil/balance.hpp"

#include "dense/permutation.hpp"

namespace eigenworks {
namespace {

/// The product of three scales within 2^±this is a normal number.
constexpr double widest_scale = power_of_two(330);
constexpr int max_balancing_passes = 100;
/// The passes end when no scale changes by more than this factor.
constexpr double settled_change = 1.1;
/// Scales that lie within this factor of each other are not worth applying.
constexpr double worthwhile_spread = 32;

/// Sets `scale` so that `count` entries whose sizes add up to `sum` have the mean 1. Returns whether it has settled.
bool fit_scale(double& scale, double count, double sum) {
  if (sum == 0) return true;
  const double before = std::exchange(scale, std::clamp(count / sum, 1 / widest_scale, widest_scale));
  return std::max(scale / before, before / scale) <= settled_change;
}

/// Rounds to powers of two, and returns the ratio of the largest to the least.
double round_scales(std::span<double> scales) {
  for (double& scale : scales) scale = std::exp2(std::round(std::log2(scale)));
  return std::ranges::max(scales) / std::ranges::min(scales);
}

}  // namespace

Error singular_pencil() {
  return {
      "ERR_SINGULAR",
      "The pencil is singular: a − λ·b is singular to working precision for every λ, so it has no eigenvalues of its "
      "own. Remove the unknowns or equations that are redundant in both matrices."};
}

template <Scalar T>
PencilIsolation isolate_eigenvalues(View<T> A, View<T> B, const Context& ctx) {
  const Index n = A.rows;
  const auto present = [&](Index i, Index j) -> Index { return A(i, j) != T(0) || B(i, j) != T(0) ? 1 : 0; };
  // The entries in each row and column among those not yet placed. A placed one's count is negative.
  const Buffer<Index> in_row(n, 0, ctx.scratch()), in_column(n, 0, ctx.scratch());
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) {
      in_row[i] += present(i, j);
      in_column[j] += present(i, j);
    }
  }

  PencilIsolation result{Buffer<Index>(n, ctx.scratch()), Buffer<Index>(n, ctx.scratch()), {0, n}};
  const auto place = [&](Index i, Index j, Index at) {
    result.rows[at] = i;
    result.cols[at] = j;
    in_row[i] = in_column[j] = -1;
    for (Index k = 0; k < n; ++k) {
      in_row[k] -= present(k, j);
      in_column[k] -= present(i, k);
    }
  };
  for (Index before = -1; std::exchange(before, result.core.size()) != result.core.size();) {
    ctx.checkpoint();
    for (Index i = n - 1; i >= 0; --i) {
      for (Index j = 0; in_row[i] == 1; ++j) {
        if (in_column[j] > 0 && present(i, j) != 0) place(i, j, --result.core.end);
      }
    }
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; in_column[j] == 1; ++i) {
        if (in_row[i] > 0 && present(i, j) != 0) place(i, j, result.core.begin++);
      }
    }
  }
  for (Index k = 0, row = result.core.begin, col = row; k < n; ++k) {
    if (in_row[k] == 0 || in_column[k] == 0) throw singular_pencil();
    if (in_row[k] > 0) result.rows[row++] = k;
    if (in_column[k] > 0) result.cols[col++] = k;
  }
  if (result.core.size() == n) return result;
  for (const View<T> M : {A, B}) {
    permute_rows(M, result.rows, ctx);
    permute_columns(M, result.cols, ctx);
  }
  return result;
}

/// This is Sinkhorn's iteration, as in Lemonnier and Van Dooren (2006), with a third scale that weighs A against B.
/// Asking for means, and not for equal sums, is what every pattern of zeros can meet.
template <Scalar T>
PencilScales balancing_scales(ConstView<T> A, ConstView<T> B, const Context& ctx) {
  const Index n = A.rows;
  const std::array matrices{A, B};
  const Buffer<double> in_row(n, 0.0, ctx.scratch()), in_column(n, 0.0, ctx.scratch());
  std::array<double, 2> in_matrix{}, weights{1, 1};
  for (std::size_t side = 0; side < 2; ++side) {
    for (Index j = 0; j < n; ++j) {
      double count = 0;
#pragma omp simd reduction(+ : count)
      for (Index i = 0; i < n; ++i) {
        const double present = largest_part(matrices[side](i, j)) > 0 ? 1 : 0;
        in_row[i] += present;
        count += present;
      }
      in_column[j] += count;
      in_matrix[side] += count;
    }
  }

  PencilScales scales{Buffer<double>(n, 1.0, ctx.scratch()), Buffer<double>(n, 1.0, ctx.scratch())};
  const Matrix<double> row_sums(n, 2, ctx.scratch());
  bool settled = n == 0;
  for (int pass = 0; pass < max_balancing_passes && !settled; ++pass) {
    ctx.checkpoint();
    settled = true;
    fill(row_sums, 0);
    for (Index j = 0; j < n; ++j) {
      double sum = 0;
#pragma omp simd reduction(+ : sum)
      for (Index i = 0; i < n; ++i)
        sum += scales.rows[i] * (weights[0] * largest_part(A(i, j)) + weights[1] * largest_part(B(i, j)));
      settled &= fit_scale(scales.cols[j], in_column[j], sum);
      for (Index side = 0; side < 2; ++side) {
#pragma omp simd
        for (Index i = 0; i < n; ++i) row_sums(i, side) += largest_part(matrices[side](i, j)) * scales.cols[j];
      }
    }
    for (Index side = 0; side < 2; ++side) {
      const double sum = std::inner_product(scales.rows.begin(), scales.rows.end(), &row_sums(0, side), 0.0);
      settled &= fit_scale(weights[side], in_matrix[side], sum);
    }
    for (Index i = 0; i < n; ++i)
      settled &= fit_scale(scales.rows[i], in_row[i], weights[0] * row_sums(i, 0) + weights[1] * row_sums(i, 1));
  }
  if (n == 0 || round_scales(scales.rows) * round_scales(scales.cols) <= worthwhile_spread) return {};
  return scales;
}

#define INSTANTIATE(T)                                                            \
  template PencilIsolation isolate_eigenvalues(View<T>, View<T>, const Context&); \
  template PencilScales balancing_scales<T>(ConstView<T>, ConstView<T>, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
