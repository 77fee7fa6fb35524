#pragma once

#include "core/view.hpp"

/// The innermost loops. `simd/` holds their one source, built once per instruction set; `plain.cpp` holds their twins.
namespace eigenworks::kernels {

/// The rotation (x, y) ← (cx + sy, cy − sx) with c ≥ 0, as three shears: x += ty, y −= sx, x += ty, where
/// t = s / (1 + c). That is three fused multiply-adds in place of four operations, and |t| ≤ 1 keeps it stable.
struct Shears {
  double t = 0;
  double s = 0;
};

/// C ← alpha·A·B, or C += alpha·A·B.
template <class T>
struct Product {
  double alpha;
  Operand<T> A;
  Operand<T> B;
  View<T> C;
  bool accumulate;
  /// Entries (i, j) with j − i beyond this are not needed, and may or may not be computed.
  Index last_superdiagonal = std::numeric_limits<int>::max();
};

/// Doubles of cache-line aligned workspace that a product needs.
inline constexpr Index product_workspace = Index{40} * 1024;

template <class T>
struct DenseKernels {
  void (*product)(const Product<T>& p, double* workspace);
  /// y ← Aᴴx.
  void (*dot_columns)(View<const T> A, const T* x, T* y);
  /// y += Ax.
  void (*add_columns)(View<const T> A, const T* x, T* y);
  /// A += xyᴴ.
  void (*add_outer)(View<T> A, const T* x, const T* y);
  /// y += Hx, for the Hermitian H whose lower triangle starts with the columns of A and is zero beyond them.
  /// Reads each entry on or below the diagonal once.
  void (*add_hermitian_columns)(View<const T> A, const T* x, T* y);
};

struct RotationKernels {
  /// A packed panel holds this many rows, column after column.
  Index panel_rows;
  /// The sweeps that `fused` carries through registers together.
  Index fused_sweeps;
  /// Column j starts at `first + j·step`. With k = fused_sweeps, wave w applies g[wk + h] to columns
  /// w + k − 1 − h and w + k − h, for h = 0, …, k − 1.
  void (*fused)(double* first, Index step, Index waves, const Shears* g);
  /// The same with k = 1.
  void (*single)(double* first, Index step, Index waves, const Shears* g);
};

struct Table {
  const char* name;
  DenseKernels<double> real;
  DenseKernels<Complex> complex;
  RotationKernels rotations;

  template <Scalar T>
  const DenseKernels<T>& dense() const {
    if constexpr (is_complex<T>) {
      return complex;
    } else {
      return real;
    }
  }
};

}  // namespace eigenworks::kernels
