#include "svd/bidiagonal/values.hpp"

#include "blas/helpers.hpp"
#include "eigen/tridiagonal/bisection.hpp"
#include "kernels/dispatch.hpp"
#include "svd/bidiagonal/qr_iteration.hpp"

namespace eigenworks {
namespace {

/// A pivot nearer zero is moved out to this. The square of its inverse is finite.
constexpr double tiny_pivot = smallest_factor<double>;

/// Entries are below 2, so singular values are below 4.
constexpr double largest_square = 16;
/// Values below this count as zero. A pivot 256 times smaller is still a normal number.
constexpr double least_value = 0x1p-1010;

}  // namespace

SingularValueCounter::SingularValueCounter(Bidiagonal B, Scratch* scratch) : B_(B), squares_(B, scratch) {
  for (double& x : squares_.d) x *= x;
  for (double& x : squares_.e) x *= x;
}

void SingularValueCounter::count_squares(const kernels::Probes& probes) const {
  const kernels::Factored factors{squares_.size(), squares_.d.data(), nullptr, nullptr, squares_.e.data()};
  kernels::active().spectrum.count_factored(factors, tiny_pivot, probes);
}

/// A Sturm count on Golub and Kahan's tridiagonal matrix, whose eigenvalues are ±σ.
Index SingularValueCounter::count_unsquared(double sigma) const {
  constexpr double tiny = least_value / 256;
  Index negatives = 1;
  double pivot = -sigma;
  for (Index i = 0; i < 2 * B_.size() - 1; ++i) {
    const double coupling = (i % 2 == 0 ? B_.d : B_.e)[i / 2];
    pivot = -sigma - coupling * (coupling / pivot);
    if (std::abs(pivot) < tiny) pivot = -tiny;
    negatives += pivot < 0 ? 1 : 0;
  }
  return std::max<Index>(0, negatives - B_.size());
}

Index SingularValueCounter::at_most(double sigma) const {
  const double square = sigma * sigma;
  if (sigma < 0 || square > 4 * largest_square) return sigma < 0 ? 0 : squares_.size();
  if (sigma < squares_floor) return count_unsquared(std::max(sigma, least_value));
  Index count = 0;
  count_squares({1, &square, &count});
  return count;
}

Range SingularValueCounter::locate(const Subset& subset) const {
  return subset.locate_descending_by(squares_.size(), [&](double sigma) { return at_most(sigma); });
}

void SingularValueCounter::find_by_squares(Range ascending, std::span<double> values, const Context& ctx) const {
  const auto guess = [](Range some) { return std::vector<Enclosure>{{16 * tiny_pivot, largest_square, some}}; };
  const auto count = [&](const kernels::Probes& probes) { count_squares(probes); };
  bisect_values(ascending, guess, count, 0, values, ctx);
  for (double& value : values) value = std::sqrt(value);
}

void SingularValueCounter::find_unsquared(Range ascending, std::span<double> values, const Context& ctx) const {
  const auto guess = [](Range some) { return std::vector<Enclosure>{{least_value, 2 * squares_floor, some}}; };
  const auto count = [&](const kernels::Probes& probes) {
    for (Index k = 0; k < probes.size; ++k) probes.counts[k] = count_unsquared(probes.x[k]);
  };
  bisect_values(ascending, guess, count, 0, values, ctx.quiet());
}

Buffer<double> SingularValueCounter::find(Range places, const Context& ctx) const {
  const Index n = squares_.size();
  const Range wanted{n - places.end, n - places.begin};
  const Index first_ordinary = std::clamp(at_most(squares_floor), wanted.begin, wanted.end);
  Buffer<double> values(places.size(), 0.0);
  if (first_ordinary > wanted.begin) {
    const Range tiny{std::clamp(at_most(0), wanted.begin, first_ordinary), first_ordinary};
    find_unsquared(tiny, slice(values, tiny - wanted.begin), ctx);
  }
  find_by_squares({first_ordinary, wanted.end}, values.last(wanted.end - first_ordinary), ctx);
  std::ranges::sort(values, std::greater<>());
  return values;
}

Buffer<double> fastest_singular_values(Bidiagonal B, const Subset& subset, const Context& ctx) {
  const Index n = B.size();
  const SingularValueCounter counter(B, ctx.scratch());
  const Range places = counter.locate(subset);
  // dqds is faster only on a small matrix, or on a medium one that has split, and there it keeps the lone entries
  // exact. It cannot be interrupted, so large ones never go to it.
  constexpr Index small_order = 16, medium_order = 300, largest_dqds_order = 1500;
  const bool dqds_is_short = n <= largest_dqds_order;
  const bool dqds_is_faster = n <= small_order || (n <= medium_order && std::ranges::count(B.e, 0.0) > 0);
  const bool squares_suffice = n - places.end >= counter.at_most(SingularValueCounter::squares_floor);
  if (!dqds_is_faster && squares_suffice) return counter.find(places, ctx);
  // LAPACK's formula for order 2 would round the entries of a diagonal matrix.
  const bool is_diagonal_pair = n == 2 && B.e[0] == 0;
  if (is_diagonal_pair || !dqds_is_short || !lapack::dqds(B.d, B.e, ctx.scratch())) bidiagonal_qr(B, {}, {}, ctx);
  return Buffer<double>(slice(B.d, subset.locate_descending(B.d)), ctx.scratch());
}

}  // namespace eigenworks
