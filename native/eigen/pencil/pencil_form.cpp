#include "eigen/pencil/pencil_form.hpp"

#include "blas/helpers.hpp"
#include "core/entrywise.hpp"

namespace eigenworks {
namespace {

/// Far below the rounding errors of a block of B, but safe to divide by.
template <class T>
double least_pivot(View<const T> B) {
  return std::max(abs_squared(epsilon<T>) * largest_part(B), 1 / largest_growth<T>);
}

/// Makes the triangular B of a 2 × 2 block diagonal, with its larger entry first.
template <class T>
void diagonalize_pair(const PencilProblem<T>& problem, Range pair) {
  const View<T> B = problem.B.block(pair, pair);
  const T f = B(0, 0), g = B(0, 1), h = B(1, 1);
  // B = diag(upper, lower)·|B|·diag(1, right).
  const T upper = phase_of(f);
  const T right = phase_of(g) * conjugate(upper);
  const T lower = phase_of(h) * conjugate(right);
  const lapack::TriangularSvd svd = lapack::svd_of_triangle(std::abs(f), std::abs(g), std::abs(h));
  problem.rotate_rows(pair, pair.begin, Rotator<T>::along(upper * svd.cl, lower * svd.sl));
  problem.rotate_columns(pair, pair.begin, Rotator<T>::along(svd.cr, conjugate(right) * svd.sr));
  B(0, 1) = B(1, 0) = 0;
  // Rotators keep the determinant, which gives the smaller entry to high relative accuracy.
  if (B(0, 0) != T(0)) B(1, 1) = f / B(0, 0) * h;
}

/// A 2 × 2 block with a diagonal B, on a scale of its own, which may be far below that of the pencil.
template <class T>
struct UnitPair {
  StackMatrix<T, 2> H{2, 2}, B{2, 2};
  double h_factor, b_factor;
  /// Each entry of H·B⁻¹ has a small relative error. So the value nearer its last entry is exact for a nearby pencil,
  /// however ill-conditioned B is. The other may have been lost to cancellation.
  Complex lambda;

  UnitPair(const PencilProblem<T>& problem, Range pair)
      : h_factor(load(problem.H.block(pair, pair), H)),
        b_factor(load(problem.B.block(pair, pair), B)),
        lambda(eigenvalues_of_pair<T>(BlockQuotient<T>({H, B, {}, {}}, {0, 2}))[0]) {}

  static double load(View<T> from, View<T> to) {
    const double factor = unit_scale<T>(largest_part(from));
    copy(from, to);
    scale(to, factor);
    return factor;
  }
};

/// Makes the block triangular, with the eigenvalue λ of `unit` first.
template <class T>
void split_pair(const PencilProblem<T>& problem, Range pair, const UnitPair<T>& unit, T lambda) {
  const auto entry = [&](Index i, Index j) { return unit.H(i, j) - lambda * unit.B(i, j); };
  const auto row_size = [&](Index i) { return std::max(largest_part(entry(i, 0)), largest_part(entry(i, 1))); };
  const Index row = row_size(0) > row_size(1) ? 0 : 1;
  const Index k = pair.begin;
  problem.rotate_columns(pair, k, Rotator<T>::along(entry(row, 1), -entry(row, 0)));
  // The first columns are now parallel. Clearing the one that dominates H − λ·B clears the other stably.
  const View<T> dominant = largest_part(lambda) > 1 ? problem.H : problem.B;
  problem.rotate_rows(pair, k, Rotator<T>::along(dominant(k, k), dominant(k + 1, k)));
  problem.H(k + 1, k) = problem.B(k + 1, k) = 0;
}

}  // namespace

template <Scalar T>
BlockQuotient<T>::BlockQuotient(const PencilProblem<T>& problem, Range block)
    : StackMatrix<T, 3>(block.size(), block.size()) {
  const View<T> H = problem.H.block(block, block);
  const View<T> B = problem.B.block(block, block);
  const double floor = least_pivot<T>(B);
  for (Index j = 0; j < B.cols; ++j) {
    const T pivot = largest_part(B(j, j)) < floor ? T(floor) : B(j, j);
    for (Index i = 0; i < B.rows; ++i) {
      T rest = H(i, j);
      for (Index k = 0; k < j; ++k) rest -= (*this)(i, k) * B(k, j);
      (*this)(i, j) = rest / pivot;
    }
  }
}

template <Scalar T>
PencilValues homogeneous_values(const PencilProblem<T>& form) {
  const auto& [H, B] = form.matrices();
  PencilValues values{Buffer<Complex>(H.rows), Buffer<double>(H.rows)};
  for (Index i = 0; i < H.rows; i += block_starting_at(H, i)) {
    if (block_starting_at(H, i) == 1) {
      values.alpha[i] = H(i, i) * conjugate(phase_of(B(i, i)));
      values.beta[i] = std::abs(B(i, i));
      continue;
    }
    const UnitPair<T> pair(form, {i, i + 2});
    const double beta = std::sqrt(std::abs(pair.B(0, 0) * pair.B(1, 1)));
    values.alpha[i] = beta * Complex(pair.lambda.real(), std::abs(pair.lambda.imag())) / pair.h_factor;
    values.alpha[i + 1] = conjugate(values.alpha[i]);
    values.beta[i] = values.beta[i + 1] = beta / pair.b_factor;
  }
  return values;
}

template <Scalar T>
Buffer<Complex> eigenvalues_of(const PencilProblem<T>& form) {
  PencilValues values = homogeneous_values(form);
  for (Index i = 0; i < form.H.rows; ++i) values.alpha[i] /= std::max(values.beta[i], 1 / largest_growth<T>);
  return std::move(values.alpha);
}

template <Scalar T>
void standardize_pair(const PencilProblem<T>& problem, Index k) {
  const Range pair{k, k + 2};
  if (problem.B(k + 1, k) != T(0)) {
    problem.rotate_rows(pair, k, Rotator<T>::along(problem.B(k, k), problem.B(k + 1, k)));
    problem.B(k + 1, k) = 0;
  }
  if (problem.H(k + 1, k) == T(0)) return;
  diagonalize_pair(problem, pair);
  const UnitPair<T> unit(problem, pair);
  if constexpr (is_complex<T>) {
    split_pair(problem, pair, unit, unit.lambda);
  } else if (unit.lambda.imag() == 0) {
    split_pair(problem, pair, unit, unit.lambda.real());
  } else {
    // A conjugate pair is finite, so B takes the pivots with which that was decided.
    const double floor = least_pivot<T>(unit.B) / unit.b_factor;
    for (Index i = k; i < k + 2; ++i) problem.B(i, i) = std::abs(problem.B(i, i)) < floor ? floor : problem.B(i, i);
  }
}

template <Scalar T>
void make_betas_real(const PencilProblem<T>& form) {
  for (Index j = 0; j < form.B.cols; ++j) {
    const double beta = std::abs(form.B(j, j));
    if (form.B(j, j) != beta) {
      const T phase = conjugate(phase_of(form.B(j, j)));
      scale(form.H.col(j).first(j + block_starting_at(form.H, j)), phase);
      scale(form.B.col(j).first(j), phase);
      if (!form.Z.empty()) scale(form.Z.col(j), phase);
    }
    form.B(j, j) = beta;
  }
}

#define INSTANTIATE(T)                                               \
  template class BlockQuotient<T>;                                   \
  template PencilValues homogeneous_values(const PencilProblem<T>&); \
  template Buffer<Complex> eigenvalues_of(const PencilProblem<T>&);  \
  template void standardize_pair(const PencilProblem<T>&, Index);    \
  template void make_betas_real(const PencilProblem<T>&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE

}  // namespace eigenworks
