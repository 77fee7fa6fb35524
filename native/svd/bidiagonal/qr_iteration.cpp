#include "svd/bidiagonal/qr_iteration.hpp"

#include <optional>

#include "blas/helpers.hpp"
#include "dense/permutation.hpp"
#include "dense/transforms/rotation_queue.hpp"

namespace eigenworks {
namespace {

constexpr double tolerance = 2 * epsilon<double>;
/// Below this, beside a largest entry near 1, rotations lose their accuracy to underflow.
constexpr double underflow = smallest_normal<double> / epsilon<double>;
/// A pair of products that is longer than this has lost nothing that matters to underflow.
constexpr double least_unscaled_length = 0x1p-400;

/// One block of B, read in the direction of its chase. Read upwards it is a transpose, so the two sides change places.
struct Chase {
  Bidiagonal B;
  Path path;
  RotationQueue& left;
  RotationQueue& right;

  Index last() const { return path.length - 1; }
  double& d(Index k) const { return B.d[path[k]]; }
  double& e(Index k) const { return B.e[path.link(k)]; }

  /// Zeroes the first coupling that changes no singular value by more than the tolerance, relatively, and returns
  /// nothing; or else returns an estimate of the smallest singular value.
  std::optional<double> deflate_or_estimate() const {
    if (std::abs(e(last() - 1)) <= tolerance * std::abs(d(last()))) {
      e(last() - 1) = 0;
      return std::nullopt;
    }
    double running = std::abs(d(0));
    double least = running;
    for (Index k = 0; k < last(); ++k) {
      if (std::abs(e(k)) <= tolerance * running) {
        e(k) = 0;
        return std::nullopt;
      }
      running = std::abs(d(k + 1)) * (running / (running + std::abs(e(k))));
      least = std::min(least, running);
    }
    return least;
  }

  /// The smaller singular value of the last 2 × 2 block, or zero where a shift would cost the small values their
  /// digits.
  double shift(double least, double largest) const {
    // A shift perturbs every value by ε·largest, which is allowed up to this many times n·ε·least.
    constexpr double allowed_loss = 100;
    if (allowed_loss * static_cast<double>(path.length) * least <= largest) return 0;
    const double f = std::abs(d(last() - 1));
    const double h = std::abs(d(last()));
    const double larger = (std::hypot(f + h, e(last() - 1)) + std::hypot(f - h, e(last() - 1))) / 2;
    const double smaller = f / larger * h;
    return abs_squared(smaller / d(0)) < epsilon<double> ? 0 : smaller;
  }

  void solve_two_by_two() const {
    const lapack::TriangularSvd svd = lapack::svd_of_triangle(d(0), e(0), d(1));
    // The queues take only c ≥ 0, and negating a rotation negates both values.
    const double left_sign = std::copysign(1.0, svd.cl);
    const double right_sign = std::copysign(1.0, svd.cr);
    left.set(0, {left_sign * svd.cl, left_sign * svd.sl});
    right.set(0, {right_sign * svd.cr, right_sign * svd.sr});
    d(0) = left_sign * right_sign * svd.larger;
    d(1) = left_sign * right_sign * svd.smaller;
    e(0) = 0;
  }

  /// Only products and rotations, with no subtraction that could cancel.
  void sweep_without_shift() const {
    Rotation across;
    Rotation down;
    for (Index k = 0; k < last(); ++k) {
      const Givens g = givens(across.c * d(k), e(k));
      if (k > 0) e(k - 1) = down.s * g.r;
      const Givens h = givens(down.c * g.r, g.s * d(k + 1));
      d(k) = h.r;
      right.set(k, across = g);
      left.set(k, down = h);
    }
    const double corner = across.c * d(last());
    d(last()) = down.c * corner;
    e(last() - 1) = down.s * corner;
  }

  void sweep(double shift) const {
    double diagonal = d(0);
    double coupling = e(0);
    double pivot = (std::abs(diagonal) - shift) * (std::copysign(1.0, diagonal) + shift / diagonal);
    double bulge = coupling;
    for (Index k = 0; k < last(); ++k) {
      const Givens g = givens(pivot, bulge);
      if (k > 0) e(k - 1) = g.r;
      const double above = g.c * coupling - g.s * diagonal;
      const double next = g.c * d(k + 1);
      // (pivot, bulge) is g.r·(g.c, g.s), so the second square root need not wait for the first.
      Givens h = givens(pivot * diagonal + bulge * coupling, bulge * d(k + 1));
      if (std::abs(h.r) > least_unscaled_length) {
        h.r /= g.r;
      } else {
        h = givens(g.c * diagonal + g.s * coupling, g.s * d(k + 1));
      }
      d(k) = h.r;
      pivot = h.c * above + h.s * next;
      diagonal = h.c * next - h.s * above;
      const double beyond = k + 1 < last() ? e(k + 1) : 0;
      bulge = h.s * beyond;
      coupling = h.c * beyond;
      right.set(k, g);
      left.set(k, h);
    }
    d(last()) = diagonal;
    e(last() - 1) = pivot;
  }
};

}  // namespace

void bidiagonal_qr(Bidiagonal B, View<double> U, View<double> V, const Context& ctx, const BidiagonalQrTuning& tuning) {
  const Index n = B.size();
  const double factor = B.normalize();
  RotationQueue for_u({U.data, U.rows, n, U.stride}, ctx);
  RotationQueue for_v({V.data, V.rows, n, V.stride}, ctx);
  double budget = tuning.rotations_per_square * static_cast<double>((n + 8) * (n + 8));
  Range previous{n, n};
  bool downward = true;

  for (Index end = n; end > 1;) {
    Range block{end - 1, end};
    while (block.begin > 0 && std::abs(B.e[block.begin - 1]) > underflow) --block.begin;
    if (block.size() == 1) {
      --end;
      continue;
    }
    // A new block is chased from its large end; its parts keep that direction.
    if (block.end <= previous.begin) downward = std::abs(B.d[block.begin]) >= std::abs(B.d[block.end - 1]);
    previous = block;
    const Chase chase{B, Path::over(block, downward), downward ? for_u : for_v, downward ? for_v : for_u};
    const std::optional<double> least = chase.deflate_or_estimate();
    if (!least) continue;

    budget -= static_cast<double>(block.size());
    if (budget < 0) throw NoConvergence("The bidiagonal QR iteration");
    ctx.checkpoint(1 - ratio(end, n) * ratio(block.size() > 8 ? block.size() : end, n));
    for_u.begin_sweep(chase.path);
    for_v.begin_sweep(chase.path);
    if (block.size() == 2) {
      chase.solve_two_by_two();
    } else if (const double shift = chase.shift(*least, Tridiagonal{B.d, B.e}.block(block).largest_entry());
               shift == 0) {
      chase.sweep_without_shift();
    } else {
      chase.sweep(shift);
    }
  }
  for_u.flush();
  for_v.flush();

  for (Index j = 0; j < n; ++j) {
    if (B.d[j] < 0 && V.rows > 0) scale(V.col(j), -1.0);
    B.d[j] = std::abs(B.d[j]) / factor;
  }
  if (U.rows > 0) permute_columns(U, sorting_order(B.d, std::greater<>(), ctx.scratch()), ctx);
  sort_with_columns(B.d, V, ctx, std::greater<>());
}

}  // namespace eigenworks
