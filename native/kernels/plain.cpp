#include "kernels/plain.hpp"

namespace eigenworks::kernels {
namespace {

template <class T>
void product(const Product<T>& p, double* /*workspace*/) {
  for (Index j = 0; j < p.C.cols; ++j) {
    for (Index i = 0; i < p.C.rows; ++i) {
      T sum = 0;
      for (Index k = 0; k < p.A.cols(); ++k) sum += p.A(i, k) * p.B(k, j);
      p.C(i, j) = p.alpha * sum + (p.accumulate ? p.C(i, j) : T(0));
    }
  }
}

template <class T>
void dot_columns(View<const T> A, const T* x, T* y) {
  for (Index j = 0; j < A.cols; ++j) {
    y[j] = 0;
    for (Index i = 0; i < A.rows; ++i) y[j] += conjugate(A(i, j)) * x[i];
  }
}

template <class T>
void add_columns(View<const T> A, const T* x, T* y) {
  for (Index j = 0; j < A.cols; ++j) {
    for (Index i = 0; i < A.rows; ++i) y[i] += A(i, j) * x[j];
  }
}

template <class T>
void add_outer(View<T> A, const T* x, const T* y) {
  for (Index j = 0; j < A.cols; ++j) {
    for (Index i = 0; i < A.rows; ++i) A(i, j) += x[i] * conjugate(y[j]);
  }
}

template <class T>
void add_hermitian_columns(View<const T> A, const T* x, T* y) {
  for (Index j = 0; j < A.cols; ++j) {
    y[j] += std::real(A(j, j)) * x[j];
    for (Index i = j + 1; i < A.rows; ++i) {
      y[i] += A(i, j) * x[j];
      y[j] += conjugate(A(i, j)) * x[i];
    }
  }
}

template <class T>
constexpr DenseKernels<T> dense{product<T>, dot_columns<T>, add_columns<T>, add_outer<T>, add_hermitian_columns<T>};

Index fused_sweeps = 1;

/// By cosine and sine, one entry at a time.
void rotate(double* first, Index step, Index waves, const Shears* g, Index sweeps) {
  for (Index w = 0; w < waves; ++w) {
    for (Index h = 0; h < sweeps; ++h) {
      const auto [t, s] = g[w * sweeps + h];
      const double c = 1 - t * s;
      double* x = first + (w + sweeps - 1 - h) * step;
      double* y = x + step;
      for (Index i = 0; i < std::abs(step); ++i) {
        const double rotated = c * x[i] + s * y[i];
        y[i] = c * y[i] - s * x[i];
        x[i] = rotated;
      }
    }
  }
}

}  // namespace

Table plain_twins(const Table& layout) {
  fused_sweeps = layout.rotations.fused_sweeps;
  return {
      .name = "plain",
      .real = dense<double>,
      .complex = dense<Complex>,
      .rotations = {
          .panel_rows = layout.rotations.panel_rows,
          .fused_sweeps = fused_sweeps,
          .fused = [](double* first, Index step, Index waves,
                      const Shears* g) { rotate(first, step, waves, g, fused_sweeps); },
          .single = [](double* first, Index step, Index waves, const Shears* g) { rotate(first, step, waves, g, 1); }},
  };
}

}  // namespace eigenworks::kernels
