#include "eigen/tridiagonal/divide_and_conquer.hpp"

#include <numbers>

#include "dense/permutation.hpp"
#include "eigen/tridiagonal/merge_basis.hpp"
#include "eigen/tridiagonal/qr_iteration.hpp"
#include "eigen/tridiagonal/recursion.hpp"
#include "eigen/tridiagonal/secular.hpp"
#include "kernels/dispatch.hpp"

namespace eigenworks {
namespace {

std::pair<Range, Range> halves(Range node) {
  const Index middle = node.begin + node.size() / 2;
  return {{node.begin, middle}, {middle, node.end}};
}

/// The indices, by ascending d, that still need the secular equation of diag(d) + rho·zzᵀ. The others are eigenpairs
/// already: their z is negligible, or becomes so when they are rotated with a neighbour of nearly equal d.
template <class Entry>
std::vector<Index> deflate(std::span<double> d, std::span<double> z, double rho, MergeBasis<Entry>& basis) {
  const double tolerance = 4 * epsilon<Entry> * std::max(largest_part(d), rho);
  std::vector<Index> kept;
  kept.reserve(d.size());
  for (const Index j : sorting_order(d)) {
    if (rho * std::abs(z[j]) <= tolerance) continue;
    if (!kept.empty()) {
      const Index i = kept.back();
      const double gap = d[j] - d[i];
      if (gap * std::abs(z[i] * z[j]) <= tolerance * (z[i] * z[i] + z[j] * z[j])) {
        const Givens g = givens(z[j], z[i]);
        basis.rotate(j, i, g);
        z[j] = g.r;
        d[i] += g.s * g.s * gap;
        d[j] -= g.s * g.s * gap;
        kept.pop_back();
      }
    }
    kept.push_back(j);
  }
  return kept;
}

/// Diagonalizes diag(d) + rho·zzᵀ and carries the basis along. On return the secular roots lead d, ascending.
/// `needed(count)` then says which of those `count` roots need their vectors.
template <class Entry>
void merge_halves(std::span<double> d, std::span<double> z, double rho, MergeBasis<Entry>& basis,
                  FunctionRef<Range(Index)> needed, const Context& ctx) {
  const double factor = unit_scale<double>(std::max(largest_part(d), rho));
  scale(d, factor);
  rho *= factor;
  const std::vector<Index> kept = deflate(d, z, rho, basis);
  const Index k = std::ssize(kept);
  const Buffer<double> poles = gather<double>(d, kept);
  const Buffer<double> weights = gather<double>(z, kept);
  scale(weights, std::sqrt(rho));

  const auto moves = moves_to_clear_front(kept, std::ssize(d));
  for (const auto& [from, to] : moves) d[to] = d[from];
  const SecularEquation equation({poles.data(), k, false}, weights, ctx);
  for (Index i = 0; i < k; ++i) d[i] = equation.value(i);
  scale(d, 1 / factor);

  const Range wanted = needed(k);
  basis.set_aside(kept, moves, ctx);
  if (wanted.empty()) return;
  const Buffer<double> consistent = equation.consistent_z(weights, ctx);
  const auto eigenvector = [&](kernels::SecularPoint at, std::span<double> x) {
    kernels::active().secular.vector(equation.poles(), consistent.data(), at, x.data());
  };
  basis.combine(equation, wanted, eigenvector, ctx);
}

template <class Entry>
class Solver {
 public:
  /// Without vectors, Z has two rows: the first and the last of each solved block's vectors, which is all a merge
  /// reads.
  Solver(Tridiagonal T, View<Entry> Z, const Request<Entry>& request) : T_(T), Z_(Z), request_(request) {}

  void solve_leaf(Range node, const Context& ctx) const {
    // Tearing T in two takes |e| from the diagonal entry on either side of the tear.
    if (node.begin > 0) T_.d[node.begin] -= std::abs(T_.e[node.begin - 1]);
    if (node.end < T_.size()) T_.d[node.end - 1] -= std::abs(T_.e[node.end - 1]);
    fill(Z_.col_range(node), 0);
    const View<Entry> Q = vectors_of(node);
    if (request_.vectors) {
      set_identity(Q);
    } else {
      Q(0, 0) = Q(1, Q.cols - 1) = 1;
    }
    in_doubles(Q, [&](View<double> wide) { tridiagonal_qr(T_.block(node), wide, ctx); });
  }

  void merge(Range node, const Context& ctx) const {
    const auto [top, bottom] = halves(node);
    const View<Entry> Q = vectors_of(node);
    const Index top_rows = request_.vectors ? top.size() : 1;
    const double coupling = T_.e[top.end - 1];

    // z is the last row of the upper vectors and the first row of the lower ones, scaled to unit length.
    const Buffer<double> z(node.size());
    for (Index j = 0; j < node.size(); ++j) {
      const bool upper = j < top.size();
      const double entry =
          request_.vectors ? Q(upper ? top_rows - 1 : top_rows, j) : std::exchange(Q(upper ? 1 : 0, j), 0.0);
      z[j] = (upper || coupling >= 0 ? entry : -entry) / std::numbers::sqrt2;
    }
    MergeBasis<Entry> basis(Q, top_rows, top.size());
    const auto needed = [&](Index roots) { return node.size() == T_.size() ? wanted_roots(roots) : Range{0, roots}; };
    merge_halves(slice(T_.d, node), z, 2 * std::abs(coupling), basis, needed, ctx);
  }

  /// The columns of Z that hold the subset, in ascending order of their values.
  std::vector<Index> wanted_columns() const {
    const std::vector<Index> order = sorting_order(T_.d);
    const Range wanted = request_.subset.locate(gather<double>(T_.d, order));
    return {order.begin() + wanted.begin, order.begin() + wanted.end};
  }

 private:
  View<Entry> vectors_of(Range node) const { return request_.vectors ? Z_.block(node, node) : Z_.col_range(node); }

  Range wanted_roots(Index roots) const {
    Range wanted{roots, 0};
    if (!request_.vectors) return wanted;
    for (const Index j : wanted_columns()) {
      if (j < roots) wanted = {std::min(wanted.begin, j), std::max(wanted.end, j + 1)};
    }
    return wanted;
  }

  Tridiagonal T_;
  View<Entry> Z_;
  const Request<Entry>& request_;
};

}  // namespace

template <std::floating_point Entry>
Eigenpairs<Entry> tridiagonal_divide_and_conquer(Tridiagonal T, const Request<Entry>& request, const Context& ctx,
                                                 const DivideAndConquerTuning& tuning) {
  const Index n = T.size();
  Matrix<Entry> Z = request.vectors ? Matrix<Entry>::in(request.storage, n, n) : Matrix<Entry>(2, n);
  const Solver<Entry> solver(T, Z, request);
  divide_and_conquer(
      {0, n}, tuning.leaf, halves, [&](Range node, const Context& part) { solver.solve_leaf(node, part); },
      [&](Range node, const Context& part) { solver.merge(node, part); }, ctx);

  const std::vector<Index> columns = solver.wanted_columns();
  Eigenpairs<Entry> result{gather<double>(T.d, columns), {}};
  if (request.vectors) result.vectors = take_columns(std::move(Z), columns, ctx);
  return result;
}

template Eigenpairs<double> tridiagonal_divide_and_conquer(Tridiagonal, const Request<double>&, const Context&,
                                                           const DivideAndConquerTuning&);
template Eigenpairs<float> tridiagonal_divide_and_conquer(Tridiagonal, const Request<float>&, const Context&,
                                                          const DivideAndConquerTuning&);

}  // namespace eigenworks
