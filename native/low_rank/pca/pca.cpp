#include "low_rank/pca/pca.hpp"

#include <optional>

#include "dense/columns.hpp"
#include "dense/phases.hpp"
#include "kernels/level2.hpp"
#include "low_rank/truncated/svds.hpp"
#include "svd/dense/svd.hpp"

namespace eigenworks {

namespace {

/// A column whose deviation is below this share of its mean is constant but for rounding, which must not be scaled up.
constexpr double constant_spread = 4 * epsilon<double>;

/// The components of the first search for a share of the variance, and the tolerance of every search.
constexpr Index first_guess = 16;
constexpr double search_tolerance = 1e-10;

/// Rough times, in the flops of a matrix product, for the two ways to k components. The figures are fitted to runs of
/// block Lanczos: the size of its basis, the vectors that it multiplies, and what an entry of X costs each of them.
bool truncation_pays(const Table& X, Index k) {
  const double n = static_cast<double>(std::min(X.rows, X.cols));
  const double m = static_cast<double>(std::max(X.rows, X.cols));
  const double basis = 2 * static_cast<double>(k) + 60;
  const double vectors = 6 * static_cast<double>(k) + 300;
  return vectors * ((X.is_dense() ? 12 : 60) * X.weight() + 40 * n * basis) < m * n * n + 5 * n * n * n;
}

/// Doubles k until the extent is met. Gives up, if it may, once the exact way would be faster.
std::optional<Axes> truncated_axes(const Table& X, double total, const PcaOptions& options, const Context& ctx) {
  const bool forced = options.method == PcaMethod::block_lanczos;
  const Index n = std::min(X.rows, X.cols);
  SvdsOptions search;
  search.stopping.tolerance = search_tolerance;
  search.seed = options.seed;
  search.k = options.extent.share > 0 ? std::min(n, first_guess) : options.extent.count;
  for (; forced || truncation_pays(X, search.k); search.k = std::min(n, 2 * search.k)) {
    SvdsSolution<double> found = svds<double>(X, search, ctx);
    if (found.verdict != Verdict::trusted) {
      if (forced) throw NoConvergence("Block Lanczos");
      break;
    }
    const Index count = std::min(n, options.extent.resolve(found.values, total));
    if (count > search.k) continue;
    return Axes{Buffer<double>(found.values.first(count)),
                keep_columns(std::move(X.rows >= X.cols ? found.V : found.U), {0, count}), total,
                PcaMethod::block_lanczos};
  }
  return std::nullopt;
}

/// scores ← factor·X·components.
template <class Score>
void project(const Table& X, View<const double> components, double factor, View<Score> scores, const Context& ctx) {
  if constexpr (is_single<Score>) {
    X.multiply_floats(narrowed(copy_of(components), {}, ctx), scores, ctx);
  } else {
    X.apply(Op::none, components, scores, ctx);
  }
  for (Index j = 0; j < scores.cols && factor != 1; ++j) scale(scores.col(j), factor);
}

}  // namespace

PcaSolution pca(const Samples& X, const PcaOptions& options, std::span<double> mean, std::span<double> scales,
                ScoreStorage storage, const Context& ctx) {
  const Index p = X.cols;
  const double divisor = std::sqrt(static_cast<double>(X.rows - 1));
  std::ranges::fill(mean, 0.0);
  std::ranges::fill(scales, 1.0);
  const Buffer<double> lengths(p);
  const Buffer<double> weights(p, 1.0);
  bool measured = false;
  const auto measure = [&](const Context& stage) {
    if (!std::exchange(measured, true)) column_lengths(X, mean, lengths, stage);
  };
  double unit = 1;
  ctx.stage("centring", 0, 0.05, [&](const Context& stage) {
    if (options.center) column_means(X, mean, stage);
    if (options.scale) {
      measure(stage);
      for (Index j = 0; j < p; ++j) {
        const double deviation = lengths[j] / divisor;
        const bool varies = deviation >= std::max(smallest_normal<double>, constant_spread * std::abs(mean[j]));
        if (varies) scales[j] = deviation;
        weights[j] = varies ? 1 / deviation : 0;
      }
    } else if ((options.single ? safe_scale<float> : safe_scale<double>)(X.largest) != 1) {
      measure(stage);
      std::ranges::fill(weights, unit = unit_scale<double>(largest_part(lengths)));
    }
  });
  const std::unique_ptr<Table> table = make_table(X, mean, weights);

  Axes axes = ctx.stage_for("components", 0.05, 0.85, [&](const Context& stage) {
    if (options.method == PcaMethod::block_lanczos ||
        (options.method == PcaMethod::automatic &&
         truncation_pays(*table, options.extent.share > 0 ? first_guess : options.extent.count))) {
      measure(stage);
      for (Index j = 0; j < p; ++j) lengths[j] *= weights[j];
      if (std::optional<Axes> found = truncated_axes(*table, length(lengths), options, stage)) return std::move(*found);
    }
    if (!options.single || !table->is_dense() || options.method == PcaMethod::svd)
      return exact_axes(*table, options.extent, options.method, stage);
    if (std::optional<Axes> found = axes_in_floats(*table, options.extent, stage.part(0, 0.7)))
      return std::move(*found);
    return exact_axes(*table, options.extent, options.method, stage.part(0.7, 1));
  });

  const Index k = axes.vectors.cols;
  PcaSolution solution{std::move(axes.values), Buffer<double>(k), std::move(axes.vectors), axes.method};
  ctx.stage("scores", 0.85, 1, [&](const Context& stage) {
    // The vectors of a wide table are those of the samples.
    if (X.rows < p)
      solution.components = thin_svd<double>(table->times(Op::adjoint, solution.components, stage), stage).U;
    fix_phases<double>(solution.components, stage);
    if (axes.in_floats) {
      solution.float_scores = Matrix<float>::in(storage.floats, X.rows, k);
      project<float>(*table, solution.components, 1 / unit, solution.float_scores, stage);
    } else {
      solution.scores = Matrix<double>::in(storage.doubles, X.rows, k);
      project<double>(*table, solution.components, 1 / unit, solution.scores, stage);
    }
  });
  for (Index j = 0; j < k; ++j) {
    solution.ratios[j] = axes.total == 0 ? 0 : std::min(1.0, abs_squared(solution.deviations[j] / axes.total));
    solution.deviations[j] = solution.deviations[j] / divisor / unit;
  }
  return solution;
}

Workspace pca_workspace(Index rows, Index cols, const PcaOptions& options) {
  const Index limit = std::min(rows, cols);
  const Index count = options.extent.count;
  const bool is_exact =
      options.method == PcaMethod::svd || options.method == PcaMethod::covariance || 4 * count > limit;
  return {2 * area(rows + cols, count) + (is_exact ? 4 * area(limit, limit) : 0), std::max(rows, cols), count};
}

bool try_scores(std::span<const double> sample, std::span<const double> mean, std::span<const double> scales,
                View<const double> components, std::span<double> scores, const Context& ctx) {
  const Buffer<double> standard(components.rows, ctx.scratch());
  for (Index i = 0; i < components.rows; ++i) standard[i] = (sample[i] - mean[i]) / scales[i];
  dot_columns<double>(components, standard, scores);
  return std::ranges::all_of(scores, [](double score) { return is_finite(score); });
}

template <std::floating_point Score>
void pca_transform(const Samples& X, std::span<const double> mean, std::span<const double> scales,
                   View<const double> components, View<Score> scores, const Context& ctx) {
  // Scaled samples are kept below 2 to this power, which leaves room for the sums of a product.
  constexpr int largest_sample_exponent = overflow_exponent<Score> - 64;
  // Data far beyond the model's own scale may overflow in the end, but must not do so on the way.
  const double largest = std::max(X.largest, largest_part(mean));
  const int excess =
      std::clamp(std::ilogb(largest + 1) - std::ilogb(std::ranges::min(scales)) - largest_sample_exponent, 0,
                 overflow_exponent<double> - 2);
  const Buffer<double> weights(X.cols);
  std::ranges::transform(scales, weights.begin(), [&](double s) { return std::ldexp(1 / s, -excess); });
  project(*make_table(X, mean, weights), components, std::ldexp(1.0, excess), scores, ctx);
}

#define INSTANTIATE(Score)                                                                                          \
  template void pca_transform(const Samples&, std::span<const double>, std::span<const double>, View<const double>, \
                              View<Score>, const Context&);
INSTANTIATE(double)
INSTANTIATE(float)
#undef INSTANTIATE

}  // namespace eigenworks
