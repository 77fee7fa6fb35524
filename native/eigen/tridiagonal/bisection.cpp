#include "eigen/tridiagonal/bisection.hpp"

#include "core/scratch.hpp"
#include "kernels/dispatch.hpp"

namespace eigenworks {
namespace {

/// Each widening multiplies the width by at least 5, so this many cover the whole range of doubles.
constexpr int max_widenings = 1000;

bool is_narrow(const Enclosure& e, double absolute) {
  const double middle = e.middle();
  return e.high - e.low <= absolute || !(e.low < middle && middle < e.high);
}

bool spans_magnitudes(const Enclosure& e) { return e.low > 0 && e.high > 16 * e.low; }

/// The point a fraction of the way through; by exponent where the ends are positive and far apart.
double cut_point(const Enclosure& e, double fraction) {
  if (spans_magnitudes(e)) return std::exp2(std::lerp(std::log2(e.low), std::log2(e.high), fraction));
  return fraction == 0.5 ? e.middle() : e.low + (e.high - e.low) * fraction;
}

/// An enclosure that is still too wide.
///
/// Once it holds one eigenvalue and no other, that is the nearest to its middle. From there, steps of curvature^(−1/2)
/// approach it from one side and converge cubically: this is Laguerre's iteration for a polynomial of infinite degree.
struct Search : Enclosure {
  /// The counts at the two ends, or −1 where none has been seen.
  Range seen{-1, -1};
  /// The predicted place, or NaN.
  double trial = std::numeric_limits<double>::quiet_NaN();
  int predictions = 0;
  /// The least step, as a multiple of the resolution. It doubles, so that it soon crosses a zone of rounding noise.
  int stride = 1;
  Index cuts = 0;

  bool predicts() const {
    constexpr int max_predictions = 12;
    return seen == indices && indices.size() == 1 && predictions < max_predictions && !spans_magnitudes(*this);
  }

  /// Takes the outcome of a single cut.
  void approach(double x, Index count, double curvature, double absolute) {
    const bool is_above = count <= indices.begin;
    (is_above ? low : high) = x;
    const double least = stride * std::max(0.9 * absolute, 0.6 * epsilon<double> * std::abs(x));
    const double step = 1 / std::sqrt(curvature);
    if (step < least) stride *= 2;
    trial = x + (is_above ? 1 : -1) * std::max(step, least);
    ++predictions;
  }
};

}  // namespace

void confirm(std::span<Enclosure> guesses, EigenvalueCounter count) {
  std::vector<Enclosure*> unconfirmed;
  for (Enclosure& guess : guesses) unconfirmed.push_back(&guess);
  for (int round = 0; !unconfirmed.empty(); ++round) {
    if (round == max_widenings) throw NoConvergence("Bisection");
    std::vector<double> ends;
    for (const Enclosure* e : unconfirmed) ends.insert(ends.end(), {e->low, e->high});
    std::vector<Index> counts(ends.size());
    count({std::ssize(ends), ends.data(), counts.data()});

    std::vector<Enclosure*> widened;
    for (std::size_t k = 0; k < unconfirmed.size(); ++k) {
      Enclosure& e = *unconfirmed[k];
      const bool too_high = counts[2 * k] > e.indices.begin;
      const bool too_low = counts[2 * k + 1] < e.indices.end;
      const double step = 4 * std::max({e.high - e.low, epsilon<double> * std::abs(e.low), smallest_normal<double>});
      if (too_high) e.low -= step;
      if (too_low) e.high += step;
      if (too_high || too_low) widened.push_back(&e);
    }
    unconfirmed = std::move(widened);
  }
}

std::vector<Enclosure> bisect(std::span<const Enclosure> start, EigenvalueCounter count, double absolute,
                              const Context& ctx) {
  const Index batch = kernels::active().spectrum.batch;
  Index wanted = 0;
  for (const Enclosure& e : start) wanted += e.indices.size();
  std::vector<Enclosure> narrow;
  narrow.reserve(wanted);
  ScratchVector<Search> open(ctx.scratch()), pieces(ctx.scratch());
  open.reserve(wanted);
  pieces.reserve(wanted);
  const Buffer<double> points(wanted + batch, ctx.scratch()), curvatures(std::ssize(points), 0.0, ctx.scratch());
  const Buffer<Index> counts(std::ssize(points), ctx.scratch());
  const auto classify = [&](const Search& s) {
    if (s.indices.empty()) return;
    is_narrow(s, absolute) ? narrow.push_back(s) : pieces.push_back(s);
  };
  for (const Enclosure& e : start) classify({e});

  while (!pieces.empty()) {
    ctx.checkpoint();
    open.swap(pieces);
    pieces.clear();
    const Index spare = batch / std::ssize(open);
    Index used = 0;
    for (Search& s : open) {
      if (s.predicts()) {
        points[used++] = s.low < s.trial && s.trial < s.high ? s.trial : s.middle();
        continue;
      }
      // An odd number of cuts includes the middle, which is sure to make progress.
      s.cuts = (std::max(s.indices.size(), spare) - 1) | 1;
      for (Index c = 1; c <= s.cuts; ++c) points[used++] = cut_point(s, ratio(c, s.cuts + 1));
    }
    count({used, points.data(), counts.data(), curvatures.data()});

    Index c = 0;
    for (Search& rest : open) {
      if (rest.predicts()) {
        rest.approach(points[c], counts[c], curvatures[c], absolute);
        ++c;
      } else {
        for (const Index end = c + rest.cuts; c < end; ++c) {
          const Index below = std::clamp(counts[c], rest.indices.begin, rest.indices.end);
          Search lower = rest;
          lower.high = rest.low = points[c];
          lower.indices.end = rest.indices.begin = below;
          lower.seen.end = rest.seen.begin = counts[c];
          classify(lower);
        }
      }
      classify(rest);
    }
  }
  return narrow;
}

void bisect_values(Range indices, FunctionRef<std::vector<Enclosure>(Range)> guess, EigenvalueCounter count,
                   double absolute, std::span<double> values, const Context& ctx) {
  constexpr Index values_per_task = 96;
  ctx.parallel_chunks(indices.size(), values_per_task, [&](Range some) {
    std::vector<Enclosure> start = guess(some + indices.begin);
    confirm(start, count);
    for (const Enclosure& e : bisect(start, count, absolute, ctx)) {
      std::ranges::fill(slice(values, e.indices - indices.begin), e.middle());
    }
  });
  // Counts are exact only for a slightly different matrix at each shift, so close values can come out exchanged.
  std::ranges::sort(values);
}

SturmCounter::SturmCounter(Tridiagonal T)
    : d_(T.d), squares_(T.e), bound_(T.norm() * (1 + 16 * epsilon<double>)+4 * smallest_normal<double>) {
  for (double& e : squares_) e *= e;
}

void SturmCounter::operator()(const kernels::Probes& probes) const {
  kernels::active().spectrum.count_tridiagonal(std::ssize(d_), d_.data(), squares_.data(), 4 * smallest_normal<double>,
                                               probes);
}

Index SturmCounter::at_most(double x) const {
  if (std::abs(x) > bound_) return x > 0 ? std::ssize(d_) : 0;
  Index count = 0;
  (*this)({1, &x, &count});
  return count;
}

Enclosure SturmCounter::enclose(Index index, const Context& ctx) const {
  // Without curvatures, the counts are exactly those of `at_most`.
  const auto count = [&](const kernels::Probes& probes) { (*this)({probes.size, probes.x, probes.counts}); };
  return bisect({{whole_spectrum({index, index + 1})}}, count, resolution(), ctx)[0];
}

void SturmCounter::find_values(Range indices, std::span<double> values, const Context& ctx) const {
  bisect_values(
      indices, [&](Range some) { return std::vector{whole_spectrum(some)}; }, *this, resolution(), values, ctx);
}

}  // namespace eigenworks
