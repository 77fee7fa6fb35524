#include "factor/jacobi_rotations.hpp"

#include "core/permutation.hpp"
#include "factor/givens.hpp"

namespace eigenworks {
namespace {

/// (x, y) ← (cx + sy, cy − s̄x), written as corrections so that a small angle makes small errors (Rutishauser).
template <class T>
struct JacobiRotation {
  Index p, q;
  T s;
  double one_minus_c;
  double app, aqq;  ///< The diagonal entries afterwards.

  void turn(T& x, T& y, T sine) const {
    const T old = x;
    x += sine * y - one_minus_c * x;
    y -= conjugate(sine) * old + one_minus_c * y;
  }

  void turn_columns(View<T> A) const {
    T* __restrict x = &A(0, p);
    T* __restrict y = &A(0, q);
    const JacobiRotation g = *this;
    for (Index i = 0; i < A.rows; ++i) g.turn(x[i], y[i], g.s);
  }
};

template <class T>
JacobiRotation<T> annihilate(View<const T> A, Index p, Index q) {
  const double off = std::abs(A(q, p));
  const double app = std::real(A(p, p));
  const double aqq = std::real(A(q, q));
  const double t = jacobi_tangent(app, off, aqq);
  const Rotation g = rotation_with_tangent(t);
  return {p, q, g.s * (A(q, p) / off), g.s * g.s / (1 + g.c), app + t * off, aqq - t * off};
}

}  // namespace

std::vector<std::pair<Index, Index>> round_robin(Index n, Index round) {
  // All but one stand in a ring that turns each round. With n odd, that one is a bye.
  const Index ring = round_count(n);
  std::vector<std::pair<Index, Index>> pairs;
  pairs.reserve(n / 2);
  if (ring < n) pairs.emplace_back(round, ring);
  for (Index k = 1; 2 * k < ring; ++k) {
    const Index a = (round + k) % ring;
    const Index b = (round + ring - k) % ring;
    pairs.emplace_back(std::min(a, b), std::max(a, b));
  }
  return pairs;
}

template <Scalar T>
bool is_nearly_diagonal(ConstView<T> A, JacobiTolerance tolerance) {
  for (Index p = 0; p < A.cols; ++p) {
    for (Index q = p + 1; q < A.rows; ++q) {
      if (!tolerance.negligible(std::abs(A(q, p)), std::real(A(p, p)), std::real(A(q, q)))) return false;
    }
  }
  return true;
}

template <Scalar T>
Matrix<T> sorted_jacobi_sweep(View<T> A, JacobiTolerance tolerance, const Context& ctx) {
  Matrix<T> Q(A.rows, A.rows);
  set_identity(Q);
  mirror_lower(A);
  std::vector<JacobiRotation<T>> rotations;
  for (Index round = 0; round < round_count(A.rows); ++round) {
    rotations.clear();
    for (const auto& [p, q] : round_robin(A.rows, round)) {
      if (tolerance.negligible(std::abs(A(q, p)), std::real(A(p, p)), std::real(A(q, q)))) continue;
      rotations.push_back(annihilate<T>(A, p, q));
    }
    for (const auto& g : rotations) {
      g.turn_columns(A);
      g.turn_columns(Q);
    }
    for (Index j = 0; j < A.cols; ++j) {
      for (const auto& g : rotations) g.turn(A(g.p, j), A(g.q, j), conjugate(g.s));
    }
    for (const auto& g : rotations) {
      A(g.p, g.p) = g.app;
      A(g.q, g.q) = g.aqq;
      A(g.p, g.q) = A(g.q, g.p) = 0;
    }
  }

  // Sorting brings equal eigenvalues together, without which convergence on clusters is only linear.
  const Buffer<double> diagonal(A.rows);
  for (Index j = 0; j < A.rows; ++j) diagonal[j] = std::real(A(j, j));
  const std::vector<Index> order = sorting_order(diagonal, std::greater<>());
  permute_columns(Q, order, ctx);
  permute_columns(A, order, ctx);
  permute_rows(A, order, ctx);
  return Q;
}

#define INSTANTIATE(T)                                                \
  template bool is_nearly_diagonal<T>(ConstView<T>, JacobiTolerance); \
  template Matrix<T> sorted_jacobi_sweep(View<T>, JacobiTolerance, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)

}  // namespace eigenworks
