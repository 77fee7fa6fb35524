#include "tridiagonal/mrrr.hpp"

#include <optional>

#include "core/flush_denormals.hpp"
#include "core/random.hpp"
#include "kernels/dispatch.hpp"
#include "tridiagonal/bisection.hpp"

namespace eigenworks {
namespace {

/// Small enough to perturb nothing, and large enough that the square of its inverse is finite.
constexpr double tiny_pivot = 0x1p-500;

/// T − shift = L·D·Lᵀ, held in the form that defines its small eigenvalues to high relative accuracy.
class Representation {
 public:
  /// For a shift outside the spectrum; empty if rounding shows it not to be. Definite factors are always robust.
  static std::optional<Representation> definite(Tridiagonal T, double shift) {
    Representation root(T.size());
    // A few ulps of noise part the eigenvalues of glued matrices, which otherwise agree to hundreds of digits.
    Random random(1);
    double pivot = T.d[0] - shift;
    const double sign = std::copysign(1.0, pivot);
    for (Index i = 0; i < T.size(); ++i) {
      if (!(pivot * sign > 0)) return std::nullopt;
      const double l = i + 1 < T.size() ? T.e[i] / pivot : 0;
      const double noisy_pivot = pivot * (1 + 2 * epsilon * random.next());
      root.set(i, noisy_pivot, l * (1 + 2 * epsilon * random.next()));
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

  /// Pivots far beyond the matrix's norm are the sign of a representation that is not robust.
  double growth() const { return largest_part(parts_.col(0)); }

  kernels::Factored factors() const {
    return {parts_.rows, &parts_(0, 0), &parts_(0, 1), &parts_(0, 2), &parts_(0, 3)};
  }

  void operator()(std::span<const double> x, std::span<Index> counts) const {
    kernels::active().spectrum.count_factored(factors(), tiny_pivot, std::ssize(x), x.data(), counts.data());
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

class Tree {
 public:
  /// Column j of Z is for the eigenvalue with place first + j.
  Tree(Tridiagonal T, Index first, View<double> Z, const MrrrTuning& tuning)
      : norm_(T.norm()),
        // A vector's error is about ε over its relative gap, and the promise is a multiple of nε.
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
    solve_singletons(node, singletons, values, Z_.col_range(cols), ctx.part(0, singleton_share));
    ctx.part(singleton_share, 1).parallel_uneven(clusters, [&](Range cluster, const Context& part) {
      resolve_cluster(node, cluster + cols.begin, slice(values, cluster), depth + 1, part);
    });
  }

 private:
  static void solve_singletons(const Representation& node, std::span<const Index> which, std::span<const double> values,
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

  /// A shift just outside the cluster makes its relative gaps large. Back away from either end until growth is modest.
  std::pair<Representation, double> child_for(const Representation& node, std::span<const double> values) const {
    const double size = std::max(std::abs(values.front()), std::abs(values.back()));
    const double nearest = 4 * epsilon * size;
    const double spacing = std::max(nearest, (values.back() - values.front()) / static_cast<double>(values.size() - 1));
    std::optional<std::pair<Representation, double>> best;
    for (const double distance : {nearest, spacing / 16, spacing / 2, 2 * spacing}) {
      const double margin = std::max(nearest, std::min(distance, min_relative_gap_ * size / 4));
      for (const double shift : {values.front() - margin, values.back() + margin}) {
        Representation candidate = node.shifted(shift);
        if (!best || candidate.growth() < best->first.growth()) best.emplace(std::move(candidate), shift);
        if (best->first.growth() <= 16 * norm_) return std::move(*best);
      }
    }
    return std::move(*best);  // NOLINT(bugprone-unchecked-optional-access): the loops ran
  }

  void resolve_cluster(const Representation& node, Range cols, std::span<const double> values, int depth,
                       const Context& ctx) const {
    const auto child = child_for(node, values);
    if (!(child.first.growth() < norm_ / epsilon)) return;
    const Range indices = cols + first_;
    const auto inherited = [&](Range some) {
      std::vector<Enclosure> guesses;
      for (Index k = some.begin; k < some.end; ++k) {
        const double value = values[k - indices.begin];
        const double doubt = 8 * epsilon * std::abs(value);
        guesses.push_back({value - child.second - doubt, value - child.second + doubt, {k, k + 1}});
      }
      return guesses;
    };
    const Buffer<double> refined(cols.size());
    bisect_values(indices, inherited, child.first, tiny_pivot, refined, ctx.part(0, 0.5));
    descend(child.first, cols, refined, depth, ctx.part(0.5, 1));
  }

  double norm_;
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
  for (int doublings = 1; doublings < 60; ++doublings) {
    const double margin = std::ldexp(epsilon * T.norm(), doublings);
    const double shift = from_below ? lowest - margin : highest + margin;
    if (auto root = Representation::definite(T, shift)) return {std::move(*root), shift};
  }
  throw NoConvergence("The search for MRRR's root");
}

}  // namespace

void mrrr(Tridiagonal T, Range indices, std::span<double> values, View<double> Z, const Context& ctx,
          const MrrrTuning& tuning) {
  const auto [root, shift] = root_for(T, indices, ctx);
  const double reach = root.factors().d[0] > 0 ? 2.5 * T.norm() : -2.5 * T.norm();
  const auto whole_spectrum = [&](Range some) {
    return std::vector<Enclosure>{{std::min(0.0, reach), std::max(0.0, reach), some}};
  };
  bisect_values(indices, whole_spectrum, root, tiny_pivot, values, ctx.part(0, 0.6));
  Tree(T, indices.begin, Z, tuning).descend(root, {0, indices.size()}, values, 0, ctx.part(0.6, 1));
  for (double& value : values) value += shift;
}

}  // namespace eigenworks
