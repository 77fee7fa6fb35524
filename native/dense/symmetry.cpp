#include "dense/symmetry.hpp"

#include <atomic>

#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

/// Calls visit(i, j) for each i ≥ j, by tiles that keep both (i, j) and (j, i) in cache, until it returns false.
template <class Visit>
bool all_mirror_pairs(Index n, const Context& ctx, const Visit& visit) {
  constexpr Index tile = 32;
  std::atomic<bool> all{true};
  ctx.quiet().parallel_chunks(n, tile, [&](Range cols) {
    for (Index top = cols.begin; top < n && all; top += tile) {
      bool passed = true;
      for (Index j = cols.begin; j < cols.end && passed; ++j) {
        for (Index i = std::max(top, j); i < std::min(n, top + tile); ++i) passed &= visit(i, j);
      }
      if (!passed) all = false;
    }
  });
  return all;
}

}  // namespace

template <Scalar T>
bool is_hermitian(View<const T> A, const Context& ctx) {
  const double rounding = 8 * std::sqrt(static_cast<double>(A.rows)) * epsilon<T>;
  const Buffer<double> roots(A.rows, ctx.scratch());
  for (Index j = 0; j < A.rows; ++j) roots[j] = std::sqrt(largest_part(A(j, j)));
  return all_mirror_pairs(A.rows, ctx, [&](Index i, Index j) {
    const double size = std::max(largest_part(A(i, j)), roots[i] * roots[j]);
    return largest_part(A(i, j) - conjugate(A(j, i))) <= rounding * size && (A(i, j) == T(0)) == (A(j, i) == T(0));
  });
}

template <Scalar T>
void mirror_lower(View<T> A, const Context& ctx) {
  constexpr Index strip = 32;
  const Context sharing = A.rows * A.cols < min_entries_per_task ? ctx.serial() : ctx.quiet();
  const Index strips = ceil_div(A.cols, strip);
  sharing.parallel_for(strips, [&](Index task) {
    const Range cols = chunk(A.cols, strip, from_both_ends(task, strips)), below{cols.end, A.rows};
    mirror_lower(A.block(cols, cols));
    copy(adjoint(A.block(below, cols)), A.block(cols, below));
  });
}

template <Scalar T>
void make_hermitian(View<T> A, const Context& ctx) {
  all_mirror_pairs(A.rows, ctx, [&](Index i, Index j) {
    if (A(i, j) == conjugate(A(j, i))) return true;
    constexpr Real<T> half = 0.5;
    const T mean = half * A(i, j) + half * conjugate(A(j, i));
    A(j, i) = conjugate(mean);
    A(i, j) = mean;
    return true;
  });
}

template bool is_hermitian(View<const double>, const Context&);
template bool is_hermitian(View<const Complex>, const Context&);
template bool is_hermitian(View<const float>, const Context&);
template void mirror_lower(View<double>, const Context&);
template void mirror_lower(View<Complex>, const Context&);
template void make_hermitian(View<double>, const Context&);
template void make_hermitian(View<Complex>, const Context&);
template void make_hermitian(View<float>, const Context&);

}  // namespace eigenworks
