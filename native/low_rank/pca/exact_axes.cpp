#include "low_rank/pca/exact_axes.hpp"

#include "dense/columns.hpp"
#include "dense/factor/qr.hpp"
#include "dense/multiply.hpp"
#include "dense/permutation.hpp"
#include "eigen/symmetric/eigh.hpp"
#include "kernels/level2.hpp"
#include "svd/dense/svd.hpp"

namespace eigenworks {

namespace {

/// Below this, the more accurate way costs a few milliseconds at most.
bool is_negligible_work(const Table& X) {
  const double n = static_cast<double>(std::min(X.rows, X.cols));
  return n * n * static_cast<double>(std::max(X.rows, X.cols)) < 1e7;
}

/// Some rows of the tall form of X.
template <class Work>
Operand<Work> read_lines(const Table& X, Range lines, std::span<Work> scratch) {
  const Range all{0, std::min(X.rows, X.cols)};
  return X.rows >= X.cols ? X.read(lines, all, scratch) : flipped(X.read(all, lines, scratch));
}

template <class Work>
using SlabTask = FunctionRef<void(Range lines, std::span<Work> scratch, View<double> square, const Context&)>;

/// Folds the slabs of the tall form of X into squares that start as zero. While squares are small, each thread has some
/// of its own. The scratch has room for a slab, and `spare` numbers more.
template <class Work>
std::vector<Matrix<double>> fold_slabs(const Table& X, Index height, SlabTask<Work> absorb, const Context& ctx,
                                       Index spare = 0) {
  const Index n = std::min(X.rows, X.cols);
  const Index m = std::max(X.rows, X.cols);
  const Index slabs = ceil_div(m, height);
  const Index groups = n > 1024 || ctx.threads() == 1 ? 1 : std::clamp<Index>(slabs / 4, 1, 2 * ctx.threads());
  std::vector<Matrix<double>> squares(groups);
  std::atomic<Index> done{0};
  const auto fold = [&](Index g, const Context& inner) {
    fill(squares[g] = Matrix<double>(n, n), 0);
    const Buffer<Work> scratch(std::min(m, height) * n + spare);
    const Range mine = share(slabs, groups, g);
    for (Index s = mine.begin; s < mine.end; ++s) {
      absorb(chunk(m, height, s), scratch, squares[g], inner);
      ctx.checkpoint(ratio(++done, slabs));
    }
  };
  if (groups == 1) {
    fold(0, ctx.quiet());
  } else {
    ctx.parallel_for(groups, [&](Index g) { fold(g, ctx.serial()); });
  }
  return squares;
}

/// R ← the triangular factor of [R; rows].
void absorb_into_triangle(Operand<double> rows, View<double> R, const Context& ctx) {
  const Matrix<double> both(R.rows + rows.rows(), R.cols);
  copy(R, both.row_range({0, R.rows}));
  copy(rows, both.from(R.rows, 0), ctx);
  householder_qr(both, Buffer<double>(R.cols), ctx);
  copy_upper(both, R);
}

Axes by_triangle(const Table& X, Extent extent, const Context& ctx) {
  const Index n = std::min(X.rows, X.cols);
  const auto absorb = [&](Range lines, std::span<double> scratch, View<double> R, const Context& inner) {
    absorb_into_triangle(read_lines(X, lines, scratch), R, inner);
  };
  const std::vector<Matrix<double>> triangles =
      fold_slabs<double>(X, std::max(8 * n, 16384 / n), absorb, ctx.part(0, 0.8));
  for (std::size_t g = 1; g < triangles.size(); ++g) absorb_into_triangle(triangles[g], triangles[0], ctx.quiet());
  Triplets<double> all = thin_svd<double>(triangles[0], ctx);
  const double total = length(all.values);
  const Index count = std::min(n, extent.resolve(all.values, total));
  return {Buffer<double>(all.values.first(count)), keep_columns(std::move(all.V), {0, count}), total, PcaMethod::svd};
}

/// The lower triangles of matrices whose sum is the Gram matrix.
std::vector<Matrix<double>> gram_terms(const Table& X, const Context& ctx) {
  const Index n = std::min(X.rows, X.cols);
  const auto absorb = [&](Range lines, std::span<double> scratch, View<double> G, const Context& inner) {
    add_gram(read_lines(X, lines, scratch), G, inner);
  };
  return fold_slabs<double>(X, std::max<Index>(n > 1024 ? 1024 : 128, 16384 / n), absorb, ctx);
}

/// Each slab is summed in floats, a piece that fits the cache at a time, and the slabs in double.
std::vector<Matrix<double>> gram_terms_in_floats(const Table& X, const Context& ctx) {
  const Index n = std::min(X.rows, X.cols);
  constexpr Index piece = 240;  // With a power of two, the columns of its transpose would collide in the cache.
  const auto absorb = [&](Range lines, std::span<float> scratch, View<double> G, const Context& inner) {
    const View<float> sum{scratch.data(), n, n, n};
    fill(sum, 0);
    for (Index k = 0; k * piece < lines.size(); ++k) {
      const Range some = chunk(lines.size(), piece, k) + lines.begin;
      add_gram<float>(read_lines(X, some, scratch.subspan(n * n)), sum, inner);
    }
    for (Index j = 0; j < n; ++j) {
      const float* term = &sum(0, j);
      double* total = &G(0, j);
#pragma omp simd
      for (Index i = j; i < n; ++i) total[i] += term[i];
    }
  };
  return fold_slabs<float>(X, float_stretch / 2 / piece * piece, absorb, ctx, n * n);
}

/// The terms are destroyed.
Axes axes_of_gram(const std::vector<Matrix<double>>& grams, Extent extent, const Context& ctx) {
  const View<double> G = grams[0];
  const Index n = G.rows;
  double trace = 0;
  for (Index j = 0; j < n; ++j) {
    for (std::size_t g = 1; g < grams.size(); ++g) add_multiple(1, grams[g].col(j, j), G.col(j, j));
    std::fill_n(&G(0, j), j, 0.0);
    trace += G(j, j);
  }
  // Negated, so that the leading values come first.
  scale(G, -1.0);
  EighOptions options;
  if (extent.share == 0) options.subset.index = {0, extent.count};
  const EighSolution<double> found = eigh(G, largest_computed_part<double>(G, ctx), options, ctx.quiet());
  for (double& value : found.values) value = std::sqrt(std::max(0.0, -value));
  const Index count = std::min(n, extent.resolve(found.values, std::sqrt(trace)));
  return {Buffer<double>(found.values.first(count)), copy_of(found.vectors.col_range({0, count})), std::sqrt(trace),
          PcaMethod::covariance};
}

Axes by_gram(const Table& X, Extent extent, const Context& ctx) {
  return axes_of_gram(gram_terms(X, ctx.part(0, 0.8)), extent, ctx);
}

}  // namespace

Index Extent::resolve(std::span<const double> values, double total) const {
  if (share == 0) return count;
  double missing = share * (1 - 8 * epsilon<double>);
  for (Index j = 0; j < std::ssize(values); ++j) {
    missing -= total == 0 ? 1 : abs_squared(values[j] / total);
    if (missing <= 0) return j + 1;
  }
  return std::ssize(values) + 1;
}

Axes exact_axes(const Table& X, Extent extent, PcaMethod method, const Context& ctx) {
  if (method == PcaMethod::covariance) return by_gram(X, extent, ctx);
  if (method == PcaMethod::svd || is_negligible_work(X)) return by_triangle(X, extent, ctx);
  Axes axes = by_gram(X, extent, ctx.part(0, 0.9));
  if (abs_squared(axes.values.back()) >= 1e-5 * abs_squared(axes.values.front())) return axes;
  return by_triangle(X, extent, ctx.part(0.9, 1));
}

std::optional<Axes> axes_in_floats(const Table& X, Extent extent, const Context& ctx) {
  if (is_negligible_work(X)) return std::nullopt;
  const std::vector<Matrix<double>> grams = gram_terms_in_floats(X, ctx.part(0, 0.8));
  const Buffer<double> diagonal(grams[0].rows, 0.0);
  for (const View<double> G : grams) {
    for (Index i = 0; i < G.rows; ++i) diagonal[i] += G(i, i);
  }
  Axes axes = axes_of_gram(grams, extent, ctx);
  // Rounding moves entry (i, l) by about ε·√(GᵢᵢGₗₗ), with no common sign, and so the value of v by ε·Σ Gᵢᵢvᵢ².
  constexpr double allowed_error = 3e-5;
  for (Index j = 0; j < axes.vectors.cols; ++j) {
    double level = smallest_safe<float>;
    for (Index i = 0; i < axes.vectors.rows; ++i) level += diagonal[i] * abs_squared(axes.vectors(i, j));
    if (epsilon<float> * level > allowed_error * abs_squared(axes.values[j])) return std::nullopt;
  }
  axes.in_floats = true;
  return axes;
}

}  // namespace eigenworks
