#include "kernels/plain.hpp"

#include <numeric>
#include <vector>

#include "kernels/small.hpp"

namespace eigenworks::kernels {
namespace {

template <class T>
void product(const Product<T>& p, double* /*workspace*/) {
  std::vector<T> row(p.A.cols());
  for (Index i = 0; i < p.C.rows; ++i) {
    for (Index k = 0; k < p.A.cols(); ++k) row[k] = p.A(i, k);
    for (Index j = 0; j < p.C.cols; ++j) {
      T sum = 0;
      for (Index k = 0; k < p.A.cols(); ++k) sum += row[k] * p.B(k, j);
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
void dot_then_add_columns(View<const T> A, const T* x, T alpha, T* y, T* w) {
  std::vector<T> dots(A.cols);
  dot_columns(A, x, dots.data());
  for (Index j = 0; j < A.cols; ++j) y[j] += alpha * dots[j];
  add_columns(A, y, w);
}

template <class T>
void add_and_dot_columns(View<const T> A, const T* x, T* y, const T* u, T* w) {
  add_columns(A, x, y);
  dot_columns(A, u, w);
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
void add_two_outers(const TwoOuters<T>& update) {
  add_outer(update.A, update.x, update.y);
  add_outer(update.A, update.u, update.v);
}

template <class T>
void rotate_pairs(View<T> A, const PairRotation<T>* rotations, Index count) {
  for (const auto& [p, q, s, one_minus_c] : std::span(rotations, count)) {
    for (Index i = 0; i < A.rows; ++i) {
      const T x = A(i, p);
      A(i, p) = (1 - one_minus_c) * x + s * A(i, q);
      A(i, q) = (1 - one_minus_c) * A(i, q) - conjugate(s) * x;
    }
  }
}

template <class T>
void reflect_three_rows(View<T> A, const Reflector3<T>& h) {
  const T v[] = {1, h.v1, h.v2};
  std::vector<T> w(A.cols);
  dot_columns<T>(A, v, w.data());
  for (T& entry : w) entry *= -h.tau;
  add_outer(A, v, w.data());
}

template <class T>
void reflect_three_columns(View<T> A, const Reflector3<T>& h) {
  const T v[] = {1, h.v1, h.v2};
  std::vector<T> w(A.rows);
  add_columns<T>(A, v, w.data());
  for (T& entry : w) entry *= -h.tau;
  add_outer(A, w.data(), v);
}

template <class T>
void rotate(T& x, T& y, Real<T> c, T s) {
  const T rotated = c * x + s * y;
  y = c * y - conjugate(s) * x;
  x = rotated;
}

template <class T>
void sweep_rows(View<T> A, const PlaneRotation<T>* g) {
  for (Index i = A.rows - 2; i >= 0; --i) {
    for (Index j = 0; j < A.cols; ++j) rotate(A(i, j), A(i + 1, j), g[i].c, conjugate(g[i].s));
  }
}

template <class T>
void sweep_columns(View<T> A, const PlaneRotation<T>* g) {
  for (Index j = A.cols - 2; j >= 0; --j) {
    for (Index i = 0; i < A.rows; ++i) rotate(A(i, j), A(i, j + 1), g[j].c, g[j].s);
  }
}

template <class T>
void substitute(View<const T> U, View<T> X) {
  for (Index j = 0; j < X.cols; ++j) {
    for (Index i = 0; i < X.rows; ++i) {
      for (Index k = 0; k < j; ++k) X(i, j) += X(i, k) * U(k, j);
      X(i, j) *= U(j, j);
    }
  }
}

template <class R>
double checked_maximum(const R* x, Index count) {
  double largest = 0;
  for (const R entry : std::span(x, count))
    largest = is_finite(entry) ? std::max(largest, largest_part(entry)) : infinity;
  return largest;
}

template <class R>
void weighted_maxima(const WeightedMaxima<R>& task) {
  for (Index j = 0; j < task.A.cols; ++j) {
    task.column_maxima[j] = 0;
    for (Index i = 0; i < task.A.rows; ++i) {
      task.row_maxima[i] = std::max(task.row_maxima[i], std::abs(task.A(i, j)) * task.column_weights[j]);
      task.column_maxima[j] = std::max(task.column_maxima[j], std::abs(task.A(i, j)) * task.row_weights[i]);
    }
  }
}

template <class T>
void copy_transposed(Operand<T> from, View<T> to) {
  for (Index j = 0; j < to.cols; ++j) {
    for (Index i = 0; i < to.rows; ++i) to(i, j) = from(i, j);
  }
}

/// The set whose packed shapes the twins follow.
const Table* layout = nullptr;

/// One reflector after another, with no use of their overlaps.
template <class T>
void apply_bundle(const T* bundle, Index rows, Real<T>* slab) {
  const Index cols = layout->dense<T>().slab_cols;
  const View<const T> transposed_v{bundle, bundle_size, rows + bundle_size, bundle_size};
  for (Index j = 0; j < cols; ++j) {
    const View<Real<T>> column{slab + j, 1, parts<T> * rows, cols};
    std::vector<T> z(rows);
    const std::span<Real<T>> z_parts = as_real(as_column(std::span(z))).col(0);
    for (Index k = 0; k < column.cols; ++k) z_parts[k] = column(0, k);
    for (Index h = bundle_size - 1; h >= 0; --h) {
      T overlap = 0;
      for (Index i = 0; i < rows; ++i) overlap += conjugate(transposed_v(h, i)) * z[i];
      for (Index i = 0; i < rows; ++i) z[i] -= transposed_v(h, rows + h) * overlap * transposed_v(h, i);
    }
    for (Index k = 0; k < column.cols; ++k) column(0, k) = z_parts[k];
  }
}

template <class T>
void follow_bulges(const BulgeChain<T>& chain, View<T> A, bool from_left, T* /*workspace*/) {
  const auto [order, length] = from_left ? std::pair(A.rows, A.cols) : std::pair(A.cols, A.rows);
  for (Index i = 0; i < length; ++i) {
    std::vector<T> x(order + 1);
    for (Index k = 0; k < order; ++k) x[k] = from_left ? conjugate(A(k, i)) : A(i, k);
    const BulgeStep<T>* h = chain.steps;
    for (const Range path : std::span(chain.paths, chain.count)) {
      for (Index k = path.begin; k < path.end; ++k, ++h) {
        const T overlap = x[k] + h->v1 * x[k + 1] + h->v2 * x[k + 2];
        x[k] += h->w0 * overlap;
        x[k + 1] += h->w1 * overlap;
        x[k + 2] += h->w2 * overlap;
      }
    }
    for (Index k = 0; k < order; ++k) (from_left ? A(k, i) : A(i, k)) = from_left ? conjugate(x[k]) : x[k];
  }
}

template <class T>
DenseKernels<T> dense() {
  return {product<T>,
          dot_columns<T>,
          add_columns<T>,
          dot_then_add_columns<T>,
          add_and_dot_columns<T>,
          add_outer<T>,
          add_two_outers<T>,
          rotate_pairs<T>,
          reflect_three_rows<T>,
          reflect_three_columns<T>,
          sweep_rows<T>,
          sweep_columns<T>,
          substitute<T>,
          checked_maximum<Real<T>>,
          weighted_maxima<Real<T>>,
          copy_transposed<T>,
          add_hermitian_columns<T>,
          layout->dense<T>().slab_cols,
          apply_bundle<T>,
          0,
          follow_bulges<T>};
}

template <class R>
constexpr LaneKernels<R> one_lane{1, Small<OneLane<R>>::eigh, Small<OneLane<R>>::svd, Small<OneLane<R>>::solve};

double guarded(double pivot, double tiny) { return std::abs(pivot) < tiny ? -tiny : pivot; }

/// Answers probe k from the pivots of a tridiagonal matrix, given the squares of its off-diagonal.
template <class Coupling>
void answer(const Probes& probes, Index k, std::span<const double> pivots, const Coupling& coupling) {
  probes.counts[k] = std::ranges::count_if(pivots, [](double p) { return p < 0; });
  if (probes.curvatures == nullptr) return;
  double slope = -1, bend = 0, total = 0;
  for (Index i = 0; i < std::ssize(pivots); ++i) {
    const double p = pivots[i], below = i + 1 < std::ssize(pivots) ? coupling(i) / (p * p) : 0;
    total += (slope * slope / p - bend) / p;
    bend = below * (bend - 2 * slope * slope / p);
    slope = below * slope - 1;
  }
  probes.curvatures[k] = total;
}

void count_tridiagonal(Index n, const double* d, const double* e2, double tiny, const Probes& probes) {
  std::vector<double> pivots(n);
  for (Index k = 0; k < probes.size; ++k) {
    for (Index i = 0; i < n; ++i)
      pivots[i] = guarded(d[i] - probes.x[k] - (i > 0 ? e2[i - 1] / pivots[i - 1] : 0), tiny);
    answer(probes, k, pivots, [&](Index i) { return e2[i]; });
  }
}

/// The pivots of L·D·Lᵀ − x, from the top.
std::vector<double> downward_pivots(const Factored& f, double tiny, double x) {
  std::vector<double> pivots(f.n);
  double s = -x;
  for (Index i = 0; i < f.n; ++i) {
    pivots[i] = guarded(f.d[i] + s, tiny);
    if (pivots[i] != f.d[i] + s) s = pivots[i] - f.d[i];
    if (i + 1 < f.n) s = f.lld[i] * s / pivots[i] - x;
  }
  return pivots;
}

void count_factored(const Factored& f, double tiny, const Probes& probes) {
  for (Index k = 0; k < probes.size; ++k)
    answer(probes, k, downward_pivots(f, tiny, probes.x[k]), [&](Index i) { return f.d[i] * f.lld[i]; });
}

void twisted_vectors(const Factored& f, double tiny, Index m, const double* values, double* const* z,
                     double* /*workspace*/) {
  for (Index k = 0; k < m; ++k) {
    const std::vector<double> down = downward_pivots(f, tiny, values[k]);
    std::vector<double> up(f.n);
    std::vector<double> joint(f.n);
    for (Index i = f.n - 1; i >= 0; --i) {
      const double diagonal = f.d[i] + (i > 0 ? f.lld[i - 1] : 0) - values[k];
      up[i] = guarded(diagonal - (i + 1 < f.n ? f.ld[i] * f.ld[i] / up[i + 1] : 0), tiny);
      joint[i] = std::abs(down[i] + up[i] - diagonal);
    }
    const Index twist = std::ranges::min_element(joint) - joint.begin();
    double* x = z[k];
    x[twist] = 1;
    for (Index i = twist - 1; i >= 0; --i) x[i] = -f.ld[i] / down[i] * x[i + 1];
    for (Index i = twist + 1; i < f.n; ++i) x[i] = -f.ld[i - 1] / up[i] * x[i - 1];
    const double length = std::sqrt(std::inner_product(x, x + f.n, x, 0.0));
    for (Index i = 0; i < f.n; ++i) x[i] /= length;
  }
}

double distance(Poles poles, Index j, SecularPoint at) {
  return (poles.d[j] - at.origin) * (poles.squared ? poles.d[j] + at.origin : 1) - at.offset;
}

SecularSums secular_sums(Poles poles, const double* w, SecularPoint at) {
  SecularSums sums{0, 0};
  for (Index j = 0; j < poles.count; ++j) {
    sums.value += w[j] / distance(poles, j, at);
    sums.slope += w[j] / abs_squared(distance(poles, j, at));
  }
  return sums;
}

void secular_vector(Poles poles, const double* z, SecularPoint at, double* out) {
  for (Index j = 0; j < poles.count; ++j) out[j] = z[j] / distance(poles, j, at);
}

void secular_weights(Poles poles, const SecularPoint* roots, Range some, double* out) {
  for (Index j = some.begin; j < some.end; ++j) {
    out[j] = -distance(poles, j, roots[j]);
    for (Index i = 0; i < poles.count; ++i) {
      if (i != j) out[j] *= distance(poles, j, roots[i]) / distance(poles, j, {poles.d[i], 0});
    }
  }
}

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

void centre_sample(Index n, const float* x, const double* centre, const double* weight, float* y) {
  for (Index k = 0; k < n; ++k) y[k] = static_cast<float>((x[k] - centre[k]) * weight[k]);
}

}  // namespace

Table plain_twins(const Table& fast) {
  layout = &fast;
  static SingleKernels of_floats;
  of_floats = {dense<float>(), one_lane<float>, centre_sample};
  const auto fused = [](double* first, Index step, Index waves, const Shears* g) {
    rotate(first, step, waves, g, layout->rotations.fused_sweeps);
  };
  const auto single = [](double* first, Index step, Index waves, const Shears* g) { rotate(first, step, waves, g, 1); };
  return {
      .name = "plain",
      .real = dense<double>(),
      .complex = dense<Complex>(),
      .rotations = {fast.rotations.panel_rows, fast.rotations.fused_sweeps, fused, single},
      .spectrum = {1, count_tridiagonal, count_factored, twisted_vectors, fast.spectrum.twist_batch},
      .secular = {secular_sums, secular_vector, secular_weights},
      .lanes = one_lane<double>,
      .single = &of_floats,
  };
}

}  // namespace eigenworks::kernels
