#include "eigen/tridiagonal/qr_iteration.hpp"

#include <array>

#include "dense/permutation.hpp"

namespace eigenworks {
namespace {

/// A coupling below this is dropped whatever its neighbours are. Its square, which the test takes, is still normal.
constexpr double smallest_coupling = 0x1p-400;

/// A refined shift comes from at most `shift_sweeps` sweeps on this many last rows. They stop at a coupling whose
/// square, the error of the shift, is below ε.
constexpr Index shift_window = 16;
constexpr int shift_sweeps = 3;
constexpr double shift_coupling = 1e-9;

/// Relative to its neighbours, which keeps the small eigenvalues of a graded matrix.
bool negligible(double e, double d0, double d1, double floor) {
  return e * e <= unit_roundoff<double> * unit_roundoff<double> * std::abs(d0 * d1) + floor * floor;
}

/// The unreduced block at the end of the path, with the entry that bounds it set to zero.
Path last_block(Tridiagonal T, Path path, double floor) {
  Index first = path.length - 1;
  while (first > 0 && !negligible(T.e[path.link(first - 1)], T.d[path[first - 1]], T.d[path[first]], floor)) --first;
  if (first > 0) T.e[path.link(first - 1)] = 0;
  return path.sub({first, path.length});
}

void solve_two_by_two(Tridiagonal T, Path path, RotationQueue& pending) {
  double& b = T.e[path.link(0)];
  const double t = jacobi_tangent(T.d[path[0]], b, T.d[path[1]]);
  T.d[path[0]] += t * b;
  T.d[path[1]] -= t * b;
  b = 0;
  pending.set(0, rotation_with_tangent(t));
}

/// The eigenvalue of the path's last 2 × 2 block that is nearer its last entry.
double wilkinson_shift(Tridiagonal T, Path path) {
  const Index last = path.length - 1;
  const double b = T.e[path.link(last - 1)];
  return T.d[path[last]] - b * jacobi_tangent(T.d[path[last - 1]], b, T.d[path[last]]);
}

template <class Log>
void chase_bulge(Tridiagonal T, Path path, double shift, const Log& log) {
  const Index last = path.length - 1;
  double diagonal = T.d[path[0]];
  double coupling = T.e[path.link(0)];
  double pivot = diagonal - shift;
  double bulge = coupling;
  for (Index k = 0; k < last; ++k) {
    const Givens g = givens(pivot, bulge);
    log(k, g);
    if (k > 0) T.e[path.link(k - 1)] = g.r;

    // The rotation keeps the trace of its 2 × 2 block, so one number updates both diagonal entries.
    const double next = T.d[path[k + 1]];
    const double t = g.s * (next - diagonal) + g.c * (2 * coupling);
    T.d[path[k]] = diagonal + g.s * t;
    diagonal = next - g.s * t;
    pivot = g.c * t - coupling;

    const double below = k + 1 < last ? T.e[path.link(k + 1)] : 0;
    bulge = g.s * below;
    coupling = g.c * below;
  }
  T.d[path[last]] = diagonal;
  T.e[path.link(last - 1)] = pivot;
}

/// The eigenvalue on which a copy of the path's last rows converges. Earlier sweeps have loosened those rows from the
/// rest, so it is far nearer the true one than Wilkinson's shift, which saves a sixth of the sweeps.
double refined_shift(Tridiagonal T, Path path) {
  std::array<double, shift_window> d{};
  std::array<double, shift_window - 1> e{};
  const Path tail = path.sub({path.length - shift_window, path.length});
  for (Index k = 0; k < shift_window; ++k) d[k] = T.d[tail[k]];
  for (Index k = 0; k + 1 < shift_window; ++k) e[k] = T.e[tail.link(k)];

  const Tridiagonal copy{d, e};
  const Path all = Path::over({0, shift_window}, true);
  for (int sweep = 0; sweep < shift_sweeps && std::abs(e.back()) > shift_coupling; ++sweep) {
    chase_bulge(copy, all, wilkinson_shift(copy, all), [](Index, Rotation) {});
  }
  return wilkinson_shift(copy, all);
}

/// Diagonalizes one block of T, whose largest entry is near 1.
void diagonalize(Tridiagonal T, Range block, RotationQueue& pending, Index& sweeps_left, const Context& ctx) {
  // Chasing from the large end of a graded matrix lets the shift reach the small end.
  Path rest = Path::over(block, std::abs(T.d[block.begin]) >= std::abs(T.d[block.end - 1]));
  // Rounding can still lose a shift on its way through a strongly graded block, which then converges only at the rate
  // of its grading. After so many sweeps without a deflation, a coupling that is negligible beside the norm is dropped
  // too.
  constexpr Index patient_sweeps = 64, hurried_sweeps = 12;
  Index stalled = 0;
  while (rest.length > 1) {
    const bool can_wait = sweeps_left > patient_sweeps + (hurried_sweeps + 4) * (T.size() - block.begin);
    const bool is_relative = stalled < (can_wait ? patient_sweeps : hurried_sweeps);
    const Path active = last_block(T, rest, is_relative ? smallest_coupling : unit_roundoff<double>);
    if (active.length == 1) {
      --rest.length;
      stalled = 0;
      continue;
    }
    if (sweeps_left-- == 0) throw NoConvergence("The tridiagonal QR iteration");
    ctx.checkpoint(1 - abs_squared(ratio(rest.length, block.size())));
    pending.begin_sweep(active);
    if (active.length == 2) {
      solve_two_by_two(T, active, pending);
    } else {
      // Only Wilkinson's shift is proven to converge, so the refined one is used only for the first sweep after a
      // deflation.
      const bool refine = stalled == 0 && active.length > 4 * shift_window;
      const double shift = refine ? refined_shift(T, active) : wilkinson_shift(T, active);
      chase_bulge(T, active, shift, [&](Index k, Rotation g) { pending.set(k, g); });
    }
    ++stalled;
  }
}

}  // namespace

void tridiagonal_qr(Tridiagonal T, View<double> Z, const Context& ctx, const TridiagonalQrTuning& tuning) {
  const Index n = T.size();
  RotationQueue pending({Z.data, Z.rows, n, Z.stride}, ctx, tuning.rotations);
  Index sweeps_left = tuning.max_sweeps_per_value * n;
  for (Range block{0, 0}; block.end < n;) {
    block = T.unreduced_block_from(block.end);
    if (block.size() == 1) continue;
    const double factor = T.block(block).normalize();
    diagonalize(T, block, pending, sweeps_left, ctx.part(ratio(block.begin, n), ratio(block.end, n)));
    scale(slice(T.d, block), 1 / factor);
  }
  pending.flush();
  sort_with_columns(T.d, Z, ctx);
}

}  // namespace eigenworks
