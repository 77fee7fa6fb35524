#include "binding/operation.hpp"
#include "binding/operations/stored.hpp"
#include "low_rank/pca/pca.hpp"
#include "low_rank/streams/centring.hpp"
#include "low_rank/streams/incremental.hpp"

namespace eigenworks::binding {
namespace {

struct PcaSettings {
  static constexpr const char* name = "PcaSettings";
  /// With a share of the variance that is not 0, the count is 1.
  Index count;
  double share;
  bool center, scale;
  PcaMethod method;
  double seed;
  bool single;
  EIGENWORKS_FIELDS(count, share, center, scale, method, seed, single)

  PcaOptions options(Index rows, Index cols) const {
    require(rows >= 2 && count >= 1 && count <= std::min(rows, cols));
    return {{count, share}, center, scale, method, static_cast<std::uint64_t>(seed), single};
  }
};

template <class T>
struct Pca {
  StoredInput<T> x;
  PcaSettings settings;
  Array<double> mean, scale;
  OptionalArray<double> scores;
  OptionalArray<float> float_scores;
  EIGENWORKS_FIELDS(x, settings, mean, scale, scores, float_scores)

  struct Report {
    PcaMethod method;
    Buffer<double> deviations, explained_ratio;
    Matrix<double> components;
    std::optional<Matrix<double>> scores;
    std::optional<Matrix<float>> float_scores;
    EIGENWORKS_FIELDS(method, deviations, explained_ratio, components, scores, float_scores)
  };
  Report run(const Context& ctx) const {
    const ScoreStorage room{output_or_nothing(scores, x.rows, settings.count),
                            output_or_nothing(float_scores, x.rows, settings.count)};
    PcaSolution found = pca(Samples(x.stored()), settings.options(x.rows, x.cols), mean.vector(x.cols),
                            scale.vector(x.cols), room, ctx);
    return {found.method,
            std::move(found.deviations),
            std::move(found.ratios),
            std::move(found.components),
            unless_in(room.doubles, std::move(found.scores)),
            unless_in(room.floats, std::move(found.float_scores))};
  }
};

struct PcaWorkspace {
  Index rows, cols;
  PcaSettings settings;
  EIGENWORKS_FIELDS(rows, cols, settings)

  WorkspaceReport run(const Context&) const {
    return {pca_workspace(rows, cols, settings.options(rows, cols)), DType::float64};
  }
};

template <class T>
struct PcaTransform {
  StoredInput<T> x;
  Array<double> mean, scale;
  Dense<double> components;
  /// One of the two.
  OptionalArray<double> scores;
  OptionalArray<float> float_scores;
  EIGENWORKS_FIELDS(x, mean, scale, components, scores, float_scores)

  void run(const Context& ctx) const {
    require(components.rows == x.cols);
    const auto fill_in = [&](const auto& room) {
      ctx.stage("scores", 0, 1, [&](const Context& stage) {
        pca_transform(Samples(x.stored()), mean.vector(x.cols), scale.vector(x.cols), components.view(),
                      room.output(x.rows, components.cols), stage);
      });
    };
    if (scores) fill_in(*scores);
    if (float_scores) fill_in(*float_scores);
  }
};

struct PcaScores {
  Array<double> sample, mean, scale;
  Dense<double> components;
  Array<double> scores;
  EIGENWORKS_FIELDS(sample, mean, scale, components, scores)

  struct Report {
    bool finite;
    EIGENWORKS_FIELDS(finite)
  };
  Report run(const Context& ctx) const {
    const Index n = components.rows;
    return {try_scores(sample.vector(n), mean.vector(n), scale.vector(n), components.view(),
                       scores.vector(components.cols), ctx)};
  }
};

struct CentringInput {
  static constexpr const char* name = "Centring";
  Array<double> own, pull;
  EIGENWORKS_FIELDS(own, pull)

  Centring of(Index features) const { return {own.vector(features), pull.vector(features)}; }
};

/// A sample is a column.
template <class T>
struct FindCentring {
  Dense<T> samples;
  double seen;
  Array<double> mean;
  CentringInput centring;
  EIGENWORKS_FIELDS(samples, seen, mean, centring)

  void run(const Context& ctx) const {
    require(samples.rows > 0 && samples.cols > 0);
    find_centring(samples.view(), seen, mean.vector(samples.rows), centring.of(samples.rows), ctx);
  }
};

template <class T>
struct LoadCentred {
  Dense<T> samples;
  CentringInput centring;
  Array<double> centred;
  EIGENWORKS_FIELDS(samples, centring, centred)

  struct Report {
    double length;
    EIGENWORKS_FIELDS(length)
  };
  Report run(const Context& ctx) const {
    return {load_centred(samples.view(), centring.of(samples.rows), centred.output(samples.rows, samples.cols), ctx)};
  }
};

struct UpdateDominant {
  Dense<double> q, r, columns;
  UpdateMethod method;
  Index max_rank;
  double threshold;
  Index block;
  bool right_vectors;
  EIGENWORKS_FIELDS(q, r, columns, method, max_rank, threshold, block, right_vectors)

  struct Report {
    Index rank;
    double largest_dropped, all_dropped;
    Matrix<double> q, r, link;
    EIGENWORKS_FIELDS(rank, largest_dropped, all_dropped, q, r, link)
  };
  Report run(const Context& ctx) const {
    require(r.rows == q.cols && columns.rows == q.rows && block >= 1 && q.cols <= max_rank && max_rank <= q.rows);
    const UpdateOptions options{method, max_rank, threshold, block, right_vectors};
    DominantFactors next = ctx.stage_for("update", 0, 1, [&](const Context& stage) {
      return update_dominant(q.view(), r.square(), columns.view(), options, stage);
    });
    const Index rank = next.R.rows;
    return {rank, next.largest_dropped, next.all_dropped, std::move(next.Q), std::move(next.R), std::move(next.link)};
  }
};

}  // namespace

std::span<const Operation> low_rank_operations() {
  static constexpr Operation operations[] = {
      operation<Pca, double, float>("pca"),
      operation<PcaWorkspace>("pcaWorkspace"),
      operation<PcaTransform, double, float>("pcaTransform"),
      operation<PcaScores>("pcaScores"),
      operation<FindCentring, double, float>("findCentring"),
      operation<LoadCentred, double, float>("loadCentred"),
      operation<UpdateDominant>("updateDominant"),
  };
  return operations;
}

}  // namespace eigenworks::binding
