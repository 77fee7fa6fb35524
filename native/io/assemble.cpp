#include "io/assemble.hpp"

#include <numeric>

namespace eigenworks {
namespace {

/// Each thread looks through all the entries for those of its own rows, so more threads would gain little.
constexpr Index max_sorting_threads = 4;

template <class T, class Visitor>
void visit_by_rows(std::span<const ListedEntries<T>> blocks, Index rows, const Context& ctx, const Visitor& visit) {
  const Index shares = std::min(ctx.threads(), max_sorting_threads);
  ctx.parallel_for(shares, [&](Index piece) {
    const Range own = share(rows, shares, piece);
    for (const auto& [places, values] : blocks) {
      ctx.checkpoint();
      // Picking first, without a branch, lets the visits' cache misses overlap.
      std::array<Index32, 512> picked{};
      for (Index first = 0; first < std::ssize(values); first += std::ssize(picked)) {
        Index count = 0;
        for (Index k = first; k < std::min(std::ssize(values), first + std::ssize(picked)); ++k) {
          picked[count] = static_cast<Index32>(k);
          count += static_cast<std::size_t>(places[2 * k] - own.begin) < static_cast<std::size_t>(own.size()) ? 1 : 0;
        }
        for (const Index k : std::span(picked).first(count)) visit(places[2 * k], places[2 * k + 1], values[k]);
      }
    }
  });
}

}  // namespace

template <Scalar T>
void sort_by_rows(std::span<const ListedEntries<T>> blocks, const SparseStorage<T>& A, const Context& ctx) {
  // Entry i + 1 is first the length of row i, then its start, and moves on to its end as the row is filled.
  const std::span<Index32> next = A.starts.subspan(1);
  visit_by_rows(blocks, A.rows, ctx, [&](Index i, Index32, T) { ++next[i]; });
  std::exclusive_scan(next.begin(), next.end(), next.begin(), Index32{0});
  visit_by_rows(blocks, A.rows, ctx, [&](Index i, Index32 j, T value) {
    const Index place = next[i]++;
    A.indices[place] = j;
    A.values[place] = value;
  });
}

template void sort_by_rows(std::span<const ListedEntries<double>>, const SparseStorage<double>&, const Context&);
template void sort_by_rows(std::span<const ListedEntries<Complex>>, const SparseStorage<Complex>&, const Context&);

}  // namespace eigenworks
