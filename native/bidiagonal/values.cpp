#include "bidiagonal/values.hpp"

#include "bidiagonal/qr_iteration.hpp"
#include "blas/helpers.hpp"
#include "kernels/dispatch.hpp"
#include "tridiagonal/bisection.hpp"

namespace eigenworks {
namespace {

constexpr double tiny_pivot = 0x1p-500;
/// Entries are below 2, so singular values are below 4.
constexpr double largest_square = 16;

}  // namespace

SingularValueCounter::SingularValueCounter(Bidiagonal B) : squares_(B) {
  for (double& x : squares_.d) x *= x;
  for (double& x : squares_.e) x *= x;
}

void SingularValueCounter::count_squares(std::span<const double> x, std::span<Index> counts) const {
  const kernels::Factored factors{squares_.size(), squares_.d.data(), nullptr, nullptr, squares_.e.data()};
  kernels::active().spectrum.count_factored(factors, tiny_pivot, std::ssize(x), x.data(), counts.data());
}

Index SingularValueCounter::at_most(double sigma) const {
  const double square = sigma * sigma;
  if (sigma < 0 || square > 4 * largest_square) return sigma < 0 ? 0 : squares_.size();
  Index count = 0;
  count_squares({&square, 1}, {&count, 1});
  return count;
}

Range SingularValueCounter::locate(const Subset& subset) const {
  return subset.locate_descending_by(squares_.size(), [&](double sigma) { return at_most(sigma); });
}

Buffer<double> SingularValueCounter::find(Range places, const Context& ctx) const {
  const Index n = squares_.size();
  constexpr double lowest = 16 * tiny_pivot;
  const Index zeros = at_most(std::sqrt(lowest));
  Buffer<double> values(places.size(), 0.0);
  const Range ascending = intersection({n - places.end, n - places.begin}, {zeros, n});
  const auto whole_range = [&](Range some) { return std::vector<Enclosure>{{lowest, largest_square, some}}; };
  const auto count = [&](std::span<const double> x, std::span<Index> counts) { count_squares(x, counts); };
  bisect_values(ascending, whole_range, count, 0, values.last(ascending.size()), ctx);
  for (double& value : values) value = std::sqrt(value);
  std::ranges::reverse(values);
  return values;
}

Buffer<double> fastest_singular_values(Bidiagonal B, const Subset& subset, const Context& ctx) {
  const Index n = B.size();
  const SingularValueCounter counter(B);
  const Range places = counter.locate(subset);
  // For each value, dqds costs a little less than bisection does on one lane. But it cannot be interrupted.
  const bool brief = n <= 1500;
  const bool dqds_is_faster = brief && (n <= 100 || ratio(places.size(), n * ctx.lanes()) > 0.75);
  const bool within_reach = n - places.end >= counter.at_most(SingularValueCounter::relative_floor);
  if (!dqds_is_faster && within_reach) return counter.find(places, ctx);
  if (!brief || !lapack::dqds(B.d, B.e)) bidiagonal_qr(B, {}, {}, ctx);
  return Buffer<double>(slice(B.d, subset.locate_descending(B.d)));
}

}  // namespace eigenworks
