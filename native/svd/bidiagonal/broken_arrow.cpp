#include "svd/bidiagonal/broken_arrow.hpp"

#include "dense/permutation.hpp"
#include "kernels/dispatch.hpp"

namespace eigenworks {

template <std::floating_point Entry>
std::vector<Index> BrokenArrow<Entry>::deflate() const {
  if (std::abs(z[middle]) < tolerance) z[middle] = tolerance;
  std::vector<Index> kept{middle};
  for (const Index j : sorting_order(d)) {
    if (j == middle || std::abs(z[j]) <= tolerance) continue;
    d[j] = std::max(d[j], tolerance / 2);
    if (const Index i = kept.back(); i != middle && d[j] - d[i] <= tolerance) {
      const Givens g = givens(z[j], z[i]);
      left.rotate(j, i, g);
      right.rotate(j, i, g);
      z[j] = g.r;
      kept.pop_back();
    }
    kept.push_back(j);
  }
  return kept;
}

template <std::floating_point Entry>
void BrokenArrow<Entry>::solve(const Context& ctx) const {
  const std::vector<Index> kept = deflate();
  const Index k = std::ssize(kept);
  const Buffer<double> poles = gather<double>(d, kept);
  const Buffer<double> weights = gather<double>(z, kept);
  const auto moves = moves_to_clear_front(kept, std::ssize(d));
  for (const auto& [from, to] : moves) d[to] = d[from];
  const SecularEquation equation({poles.data(), k, true}, weights, ctx);
  for (Index i = 0; i < k; ++i) d[i] = equation.value(i);
  const Buffer<double> consistent = equation.consistent_z(weights, ctx);

  // v has the entries z/(d² − σ²), and u has d times those, with −1 in the restored row.
  const auto carry = [&](MergeBasis<Entry> basis, bool is_left, const Context& part) {
    basis.set_aside(kept, moves, part);
    const Buffer<double> numerators(std::span<const double>{consistent});
    for (Index j = 0; is_left && j < k; ++j) numerators[j] *= poles[j];
    const auto vector = [&](kernels::SecularPoint at, std::span<double> x) {
      kernels::active().secular.vector(equation.poles(), numerators.data(), at, x.data());
      if (is_left) x[0] = -1;
    };
    basis.combine(equation, {0, k}, vector, part);
  };
  if (left.has_rows()) carry(std::move(left), true, ctx.part(0, 0.5));
  carry(std::move(right), false, ctx.part(0.5, 1));
}

template struct BrokenArrow<double>;
template struct BrokenArrow<float>;

}  // namespace eigenworks
