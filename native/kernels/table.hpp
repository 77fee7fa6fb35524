#pragma once

#include <array>

#include "core/view.hpp"

/// The innermost loops. `simd/` holds their one source, built once per instruction set; `plain.cpp` holds their twins.
namespace eigenworks::kernels {

/// The rotation (x, y) ← (cx + sy, cy − sx) with c ≥ 0, as three shears: x += ty, y −= sx, x += ty, where
/// t = s / (1 + c). That is three fused multiply-adds in place of four operations, and |t| ≤ 1 keeps it stable.
struct Shears {
  double t = 0;
  double s = 0;
};

/// A divisor of the width of every kernel's tile.
inline constexpr Index band_columns = 4;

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
  /// If given, for each `band_columns` columns of B the rows outside which they are zero.
  const Range* band = nullptr;
};

/// C may be A itself while the inner dimension holds at most this many real numbers.
inline constexpr Index in_place_depth = 256;

/// Doubles of cache-line aligned workspace that a product needs.
inline constexpr Index product_workspace = Index{40} * 1024;

/// A += xyᴴ + uvᴴ.
template <class T>
struct TwoOuters {
  View<T> A;
  const T *x, *y, *u, *v;
  /// Only the lower triangle is needed. Up to `overshoot` diagonals above it may be updated as well.
  bool lower = false;
  static constexpr Index overshoot = 64 / sizeof(Real<T>) - 1;
};

template <class T>
struct PairRotation {
  Index p, q;
  T s;
  double one_minus_c;
};

/// The unitary G = [c −s̄; s c] on two neighbouring rows or columns.
template <class T>
struct PlaneRotation {
  Real<T> c = 1;
  T s = 0;
};

/// H = I − tau·vvᴴ with v = (1, v1, v2).
template <class T>
struct Reflector3 {
  T v1, v2, tau;
};

/// A `Reflector3` prepared for use from the right, as (x, y, z) += (x + v1·y + v2·z)·(w0, w1, w2).
template <class T>
struct BulgeStep {
  T v1, v2, w0, w1, w2;
};

/// The product Q of these steps, bulge after bulge. Bulge b has one for each first column in paths[b].
template <class T>
struct BulgeChain {
  const BulgeStep<T>* steps;
  const Range* paths;
  Index count;
};

/// A bundle is H₀H₁H₂H₃ for four reflectors, each one row below the last. It is stored as the rows of V, then the rows
/// of a square whose diagonal is tau and whose upper triangle is that of VᴴV.
inline constexpr Index bundle_size = 4;

/// row_maxima[i] rises to each |A(i, j)|·column_weights[j], and column_maxima[j] ← the largest |A(i,
/// j)|·row_weights[i].
template <class R>
struct WeightedMaxima {
  View<const R> A;
  const R *row_weights, *column_weights;
  R *row_maxima, *column_maxima;
};

template <class T>
struct DenseKernels {
  void (*product)(const Product<T>& p, double* workspace);
  /// y ← Aᴴx.
  void (*dot_columns)(View<const T> A, const T* x, T* y);
  /// y += Ax.
  void (*add_columns)(View<const T> A, const T* x, T* y);
  /// y += alpha·Aᴴx, then w += Ay, with one pass over A.
  void (*dot_then_add_columns)(View<const T> A, const T* x, T alpha, T* y, T* w);
  /// y += Ax and w ← Aᴴu, with one pass over A.
  void (*add_and_dot_columns)(View<const T> A, const T* x, T* y, const T* u, T* w);
  /// A += xyᴴ.
  void (*add_outer)(View<T> A, const T* x, const T* y);
  void (*add_two_outers)(const TwoOuters<T>& update);
  /// (x, y) ← (cx + sy, cy − s̄x) on columns p and q, written as corrections so that a small angle makes small errors.
  void (*rotate_pairs)(View<T> A, const PairRotation<T>* rotations, Index count);
  /// A ← Hᴴ·A for three rows, and A ← A·H for three columns.
  void (*reflect_three_rows)(View<T> A, const Reflector3<T>& h);
  void (*reflect_three_columns)(View<T> A, const Reflector3<T>& h);
  /// A ← Gᴴ·A, and A ← A·G, for the sweep G = …G₁G₀ in which g[i] acts on i and i + 1. So the last rotation comes
  /// first.
  void (*sweep_rows)(View<T> A, const PlaneRotation<T>* g);
  void (*sweep_columns)(View<T> A, const PlaneRotation<T>* g);
  /// X ← X·R⁻¹ for an upper triangular R. U holds the reciprocals of its diagonal and the negatives of the rest.
  /// X's stride may be negative.
  void (*substitute)(View<const T> U, View<T> X);
  /// The largest magnitude of these real numbers, or infinity if any is not finite.
  double (*checked_maximum)(const Real<T>* x, Index count);
  void (*weighted_maxima)(const WeightedMaxima<Real<T>>& task);
  /// to ← fromᴴ, or fromᵀ.
  void (*copy_transposed)(Operand<T> from, View<T> to);
  /// y += Hx, for the Hermitian H whose lower triangle starts with the columns of A and is zero beyond them.
  /// Reads each entry on or below the diagonal once.
  void (*add_hermitian_columns)(View<const T> A, const T* x, T* y);

  /// A row of a packed slab holds the real parts of this many columns, then any imaginary parts.
  Index slab_cols;
  /// Multiplies `rows` rows of a packed slab by a bundle of that height.
  void (*apply_bundle)(const T* bundle, Index rows, Real<T>* slab);

  /// A ← A·Q, or Qᴴ·A. A last step may touch one index past the end, with v2 = 0. The workspace holds `bulge_rows`
  /// entries for each index of Q, and for that extra one.
  Index bulge_rows;
  void (*follow_bulges)(const BulgeChain<T>& chain, View<T> A, bool from_left, T* workspace);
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

/// L·D·Lᵀ for a unit lower bidiagonal L, with the products that its recurrences use.
struct Factored {
  Index n;
  const double *d, *l, *ld, *lld;
};

/// Points x at which a spectrum is probed. counts[k] ← the number of eigenvalues λ ≤ x[k].
struct Probes {
  Index size;
  const double* x;
  Index* counts;
  /// Unless null, ← Σ 1/(x[k] − λ)². It is only a hint: cancellation can spoil it, even to NaN. Asking for it adds a
  /// rounding to each step, so a count may then differ at a point within rounding of an eigenvalue.
  double* curvatures = nullptr;
};

/// Recurrences along a tridiagonal matrix, for many shifts at once. A pivot nearer zero than `tiny` is moved out to it.
struct SpectrumKernels {
  /// A call with this many shifts takes no longer than a call with one.
  Index batch;
  /// From the diagonal and the squared off-diagonal (Sturm).
  void (*count_tridiagonal)(Index n, const double* d, const double* e2, double tiny, const Probes& probes);
  /// The same for L·D·Lᵀ, with high relative accuracy (the stationary qd transform).
  void (*count_factored)(const Factored& f, double tiny, const Probes& probes);
  /// Writes to z[k] the unit eigenvector for each of m ≤ twist_batch eigenvalues, from the best twisted factorization.
  /// The workspace holds 3·n·twist_batch doubles.
  void (*twisted_vectors)(const Factored& f, double tiny, Index m, const double* values, double* const* z,
                          double* workspace);
  Index twist_batch;
};

/// The poles d[j], or with `squared` d[j]², of a secular equation.
struct Poles {
  const double* d;
  Index count;
  bool squared;
};

/// A point λ, held as its offset from the pole that `origin` gives, so that its distance from every pole is accurate.
struct SecularPoint {
  double origin;
  double offset;
};

struct SecularSums {
  double value;
  double slope;
};

struct SecularKernels {
  /// Σ w[j] / (pole[j] − λ), and its derivative.
  SecularSums (*sums)(Poles poles, const double* w, SecularPoint at);
  /// out[j] ← z[j] / (pole[j] − λ).
  void (*vector)(Poles poles, const double* z, SecularPoint at, double* out);
  /// out[j] ← Π_i (root[i] − pole[j]) / Π_{i≠j} (pole[i] − pole[j]), for j in `some` (Löwner's formula).
  void (*weights)(Poles poles, const SecularPoint* roots, Range some, double* out);
};

/// Entry (i, j) of the k-th matrix is data[k·step + i·down + j·across].
template <class R>
struct LaneInput {
  const R* data;
  Index step, down, across;
};

template <class R>
LaneInput<R> lane_input(Operand<R> first, Index step) {
  const View<const R> M = first.matrix;
  return first.op == Op::none ? LaneInput<R>{M.data, step, 1, M.stride} : LaneInput<R>{M.data, step, M.stride, 1};
}

/// As many small problems as there are lanes, or fewer. A is rows × cols, and B is rows × sides.
template <class R>
struct LaneProblem {
  Index count, rows, cols, sides;
  LaneInput<R> a, b;
  /// The parts of the results, each packed by columns and one item after another. Null for one that is not wanted.
  std::array<R*, 3> out;
  /// Aligned to a cache line.
  void* workspace;
};

/// The numbers of workspace for each lane, if no side exceeds `order`.
constexpr Index lane_workspace(Index order) { return 2 * order * (order + 1); }

/// Each returns a bit for every problem that it has solved; the results of the others mean nothing. See small.hpp.
template <class R>
struct LaneKernels {
  Index count;
  /// Values and vectors.
  unsigned (*eigh)(const LaneProblem<R>& problem);
  /// Values, U and V.
  unsigned (*svd)(const LaneProblem<R>& problem);
  /// The solution, and the determinant.
  unsigned (*solve)(const LaneProblem<R>& problem);
};

/// The tridiagonal and bidiagonal solvers have no kernels here: they work in double for every precision.
struct SingleKernels {
  DenseKernels<float> dense;
  LaneKernels<float> lanes;
  /// y ← (x − centre)·weight, entry by entry, computed in double.
  void (*centre_sample)(Index n, const float* x, const double* centre, const double* weight, float* y);
};

struct Table {
  const char* name;
  DenseKernels<double> real;
  DenseKernels<Complex> complex;
  RotationKernels rotations;
  SpectrumKernels spectrum;
  SecularKernels secular;
  LaneKernels<double> lanes;
  const SingleKernels* single;

  template <Scalar T>
  const DenseKernels<T>& dense() const {
    if constexpr (is_complex<T>) {
      return complex;
    } else if constexpr (is_single<T>) {
      return single->dense;
    } else {
      return real;
    }
  }

  template <std::floating_point R>
  const LaneKernels<R>& lanes_of() const {
    if constexpr (is_single<R>) {
      return single->lanes;
    } else {
      return lanes;
    }
  }
};

}  // namespace eigenworks::kernels
