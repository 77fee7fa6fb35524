#include "eigen/tridiagonal/mrrr.hpp"

#include <optional>

#include "core/flush_denormals.hpp"
#include "core/random.hpp"
#include "dense/permutation.hpp"
#include "eigen/tridiagonal/bisection.hpp"
#include "kernels/dispatch.hpp"

namespace eigenworks {
namespace {

/// Small enough to perturb nothing, and large enough that the square of its inverse is finite.
constexpr double tiny_pivot = smallest_factor<double>;

/// Beyond this, a count could overflow.
constexpr double huge_pivot = largest_growth<double>;

/// T − shift = L·D·Lᵀ, held in the form that defines its small eigenvalues to high relative accuracy.
class Representation {
 public:
  /// For a shift outside the spectrum; empty if rounding shows it not to be. Definite factors are always robust.
  static std::optional<Representation> definite(Tridiagonal T, double shift) {
    Representation root(T.size());
    // A few ulps of noise separate the eigenvalues of glued matrices, which otherwise agree to hundreds of digits.
    Random random(1);
    double pivot = T.d[0] - shift;
    const double sign = std::copysign(1.0, pivot);
    for (Index i = 0; i < T.size(); ++i) {
      if (!(pivot * sign > 0)) return std::nullopt;
      const double l = i + 1 < T.size() ? T.e[i] / pivot : 0;
      const double noisy_pivot = pivot * (1 + 2 * epsilon<double> * random.next());
      root.set(i, noisy_pivot, l * (1 + 2 * epsilon<double> * random.next()));
      if (i + 1 < T.size()) pivot = (T.d[i + 1] - shift) - l * T.e[i];
    }
    return root;
  }

  /// This one less `shift`, by the stationary qd transform.
  Representation shifted(double shift) const {
    const kernels::Factored f = factors();
    Representation child(f.n);
    double s = -shift;
    for (Index i = 0; i < f.n; ++i) {
      const double pivot = std::abs(f.d[i] + s) < tiny_pivot ? -tiny_pivot : f.d[i] + s;
      const double l = f.ld[i] / pivot;
      child.set(i, pivot, l);
      s = l * f.l[i] * s - shift;
    }
    return child;
  }

  double largest_pivot() const { return largest_part(parts_.col(0)); }

  /// zᵀ·L·|D|·Lᵀ·z. Relative changes of ε in D move the eigenvalue of z by ε times this.
  double sensitivity(std::span<const double> z) const {
    const kernels::Factored f = factors();
    double sum = std::abs(f.d[f.n - 1]) * abs_squared(z[f.n - 1]);
#pragma omp simd reduction(+ : sum)
    for (Index i = 0; i < f.n - 1; ++i) sum += std::abs(f.d[i]) * abs_squared(z[i] + f.l[i] * z[i + 1]);
    return sum;
  }

  kernels::Factored factors() const {
    return {parts_.rows, &parts_(0, 0), &parts_(0, 1), &parts_(0, 2), &parts_(0, 3)};
  }

  void operator()(const kernels::Probes& probes) const {
    kernels::active().spectrum.count_factored(factors(), tiny_pivot, probes);
  }

 private:
  explicit Representation(Index n) : parts_(n, 4) {}

  void set(Index i, double d, double l) {
    parts_(i, 0) = d;
    parts_(i, 1) = l;
    parts_(i, 2) = l * d;
    parts_(i, 3) = l * l * d;
  }

  Matrix<double> parts_;
};

/// Column j of Z ← the vector for values[j], for each j of `which`.
void find_vectors(const Representation& node, std::span<const Index> which, std::span<const double> values,
                  View<double> Z, const Context& ctx) {
  const kernels::SpectrumKernels& kernel = kernels::active().spectrum;
  ctx.parallel_chunks(std::ssize(which), 8 * kernel.twist_batch, [&](Range some) {
    [[maybe_unused]] const FlushDenormals flush_denormals;
    const Buffer<double> workspace(3 * Z.rows * kernel.twist_batch);
    std::vector<double> shifts;
    std::vector<double*> columns;
    for (const Index j : slice(which, some)) {
      shifts.push_back(values[j]);
      columns.push_back(&Z(0, j));
    }
    for (Index k = 0; k < some.size(); k += kernel.twist_batch) {
      kernel.twisted_vectors(node.factors(), tiny_pivot, std::min(kernel.twist_batch, some.size() - k), &shifts[k],
                             &columns[k], workspace.data());
    }
  });
}

/// A few of a cluster's values, with the parent's vectors for them. Those are rough, but lie in the cluster's subspace.
class ClusterSample {
 public:
  ClusterSample(const Representation& parent, std::span<const double> values, const Context& ctx)
      : values_(std::min<Index>(std::ssize(values), max_samples)),
        vectors_(parent.factors().n, std::ssize(values_)),
        is_whole_(values_.size() == values.size()) {
    const Buffer<Index> all = identity_order(vectors_.cols, ctx.scratch());
    for (const Index k : all) values_[k] = values[k * (std::ssize(values) - 1) / (vectors_.cols - 1)];
    find_vectors(parent, all, values_, vectors_, ctx.serial());
  }

  /// By how much the child, which is the parent less `shift`, magnifies relative errors in these values.
  double relative_condition(const Representation& child, double shift) const {
    // A large pivot may also harm a vector outside the sample. That is rare, so only the pivot's fourth root counts.
    double condition = is_whole_ ? 0 : 4 * std::pow(child.largest_pivot(), 0.25);
    for (Index k = 0; k < vectors_.cols; ++k)
      condition = std::max(condition, child.sensitivity(vectors_.col(k)) / std::abs(values_[k] - shift));
    return condition;
  }

 private:
  static constexpr Index max_samples = 8;

  Buffer<double> values_;
  Matrix<double> vectors_;
  bool is_whole_;
};

class Tree {
 public:
  /// Column j of Z is for the eigenvalue with place first + j.
  Tree(Tridiagonal T, Index first, View<double> Z, const MrrrTuning& tuning)
      :  // A vector's error is about ε over its relative gap, and the promise is a multiple of nε.
        min_relative_gap_(std::min(0.03, 0.5 / static_cast<double>(T.size()))),
        first_(first),
        Z_(Z),
        tuning_(tuning) {}

  /// Fills the columns `cols`, whose eigenvalues in `node` are `values`.
  void descend(const Representation& node, Range cols, std::span<const double> values, int depth,
               const Context& ctx) const {
    std::vector<Index> singletons;
    std::vector<Range> clusters;
    const auto well_separated = [&](Index j) {
      return values[j] - values[j - 1] > min_relative_gap_ * std::max(std::abs(values[j]), std::abs(values[j - 1]));
    };
    for (const Range run : split_runs(cols.size(), well_separated)) {
      if (run.size() == 1) {
        singletons.push_back(run.begin);
      } else if (depth < tuning_.max_depth) {
        clusters.push_back(run);
      }
    }
    const double singleton_share = ratio(std::ssize(singletons), cols.size());
    find_vectors(node, singletons, values, Z_.col_range(cols), ctx.part(0, singleton_share));
    ctx.part(singleton_share, 1).parallel_uneven(clusters, [&](Range cluster, const Context& part) {
      resolve_cluster(node, cluster + cols.begin, slice(values, cluster), depth + 1, part);
    });
  }

 private:
  /// A shift just outside the cluster makes its relative gaps large. Back away from either end until the child is
  /// robust for the cluster. Large pivots are a poor guide to that: they are harmless where the cluster's vectors are
  /// tiny, and deep in the tree even small ones can swamp its values.
  std::optional<std::pair<Representation, double>> child_for(const Representation& node, std::span<const double> values,
                                                             const Context& ctx) const {
    const ClusterSample sample(node, values, ctx);
    const double size = std::max(std::abs(values.front()), std::abs(values.back()));
    const double nearest = 4 * epsilon<double> * size;
    const double spacing = std::max(nearest, (values.back() - values.front()) / static_cast<double>(values.size() - 1));
    std::optional<std::pair<Representation, double>> best;
    double least_condition = infinity;
    for (const double distance : {nearest, spacing / 16, spacing / 2, 2 * spacing}) {
      const double margin = std::max(nearest, std::min(distance, min_relative_gap_ * size / 4));
      for (const double shift : {values.front() - margin, values.back() + margin}) {
        Representation candidate = node.shifted(shift);
        const double condition = sample.relative_condition(candidate, shift);
        if (!(condition < least_condition && candidate.largest_pivot() < huge_pivot)) continue;
        best.emplace(std::move(candidate), shift);
        least_condition = condition;
        if (condition <= tuning_.robust_condition) return best;
      }
    }
    return best;
  }

  void resolve_cluster(const Representation& node, Range cols, std::span<const double> values, int depth,
                       const Context& ctx) const {
    const auto found = child_for(node, values, ctx);
    if (!found) return;
    const std::pair<Representation, double>& child = *found;
    const Range indices = cols + first_;
    const auto inherited = [&](Range some) {
      std::vector<Enclosure> guesses;
      for (Index k = some.begin; k < some.end; ++k) {
        const double value = values[k - indices.begin];
        const double error_bound = 8 * epsilon<double> * std::abs(value);
        guesses.push_back({value - child.second - error_bound, value - child.second + error_bound, {k, k + 1}});
      }
      return guesses;
    };
    const Buffer<double> refined(cols.size());
    bisect_values(indices, inherited, child.first, tiny_pivot, refined, ctx.part(0, 0.5));
    descend(child.first, cols, refined, depth, ctx.part(0.5, 1));
  }

  double min_relative_gap_;
  Index first_;
  View<double> Z_;
  MrrrTuning tuning_;
};

/// Shifts to the end of the spectrum that is nearer the wanted values, since gaps count relative to that distance.
std::pair<Representation, double> root_for(Tridiagonal T, Range indices, const Context& ctx) {
  const SturmCounter sturm(T);
  const double lowest = sturm.enclose(0, ctx).low;
  const double highest = sturm.enclose(T.size() - 1, ctx).high;
  const bool from_below = 2 * sturm.at_most((lowest + highest) / 2) >= indices.begin + indices.end;
  constexpr int max_doublings = 60;  // by then the margin is far wider than the spectrum
  for (int doublings = 1; doublings < max_doublings; ++doublings) {
    const double margin = std::ldexp(epsilon<double> * T.norm(), doublings);
    const double shift = from_below ? lowest - margin : highest + margin;
    if (auto root = Representation::definite(T, shift)) return {std::move(*root), shift};
  }
  throw NoConvergence("The search for MRRR's root");
}

}  // namespace

void mrrr(Tridiagonal T, Range indices, std::span<double> values, View<double> Z, const Context& ctx,
          const MrrrTuning& tuning) {
  const auto [root, shift] = root_for(T, indices, ctx);
  // The shifted spectrum lies within 2‖T‖ of zero, on one side, and the rest is a margin.
  const double far_end = root.factors().d[0] > 0 ? 2.5 * T.norm() : -2.5 * T.norm();
  const auto whole_spectrum = [&](Range some) {
    return std::vector<Enclosure>{{std::min(0.0, far_end), std::max(0.0, far_end), some}};
  };
  bisect_values(indices, whole_spectrum, root, tiny_pivot, values, ctx.part(0, 0.6));
  Tree(T, indices.begin, Z, tuning).descend(root, {0, indices.size()}, values, 0, ctx.part(0.6, 1));
  for (double& value : values) value += shift;
}

}  // namespace eigenworks
