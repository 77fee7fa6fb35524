#include "banded/band_chunk.hpp"

#include "kernels/level2.hpp"
#include "products/multiply.hpp"

namespace eigenworks {
namespace {

constexpr Index columns_per_checkpoint = 256;

/// The band's reach below the diagonal of the chunk, whose first column need not be that of its first row.
template <class T>
Index reach_below(const BandMatrix<T>& A, const ChunkPlan& plan) {
  return plan.rows.step > 0 ? A.below + plan.cols.start - plan.rows.start : A.above;
}

/// Spikes decay into the subnormal range, where arithmetic can be very slow; what is this small is lost anyway.
template <class T>
T unless_underflowing(T x) {
  return largest_part(x) < smallest_normal ? 0 : x;
}

}  // namespace

template <Scalar T>
BandChunk<T>::BandChunk(const BandMatrix<T>& A, BandStructure structure, const ChunkPlan& plan, const Context& ctx)
    : plan_(plan),
      structure_(structure),
      below_(reach_below(A, plan)),
      above_(A.below + A.above - (structure == BandStructure::general ? 0 : below_)),
      F_(std::max(plan.rows.length, plan.cols.length), below_,
         A.hermitian ? kernels::TwoOuters<T>::overshoot : above_) {
  const Index filled_above = A.hermitian ? 0 : A.below + A.above - below_;
  for (Index j = 0; j < plan.cols.length; ++j) {
    if (j % columns_per_checkpoint == 0) ctx.checkpoint();
    // Without pivoting, the square of the separator that two chunks share belongs to the upper one.
    const bool shared = structure != BandStructure::general && plan.rows.step < 0 && j >= plan.own;
    const Index end = shared ? plan.own : under(j).end;
    for (Index i = std::max<Index>(0, j - filled_above); i < end; ++i) F_(i, j) = A(plan.rows[i], plan.cols[j]);
  }
  if (A.hermitian) {
    factor_hermitian(ctx);
  } else {
    factor_lu(ctx);
  }
  make_spikes(A, ctx);
}

template <Scalar T>
void BandChunk<T>::factor_hermitian(const Context& ctx) {
  const Buffer<T> weights(below_);
  const Buffer<T> zeros(below_, T(0));
  for (Index j = 0; j < plan_.own; ++j) {
    if (j % columns_per_checkpoint == 0) ctx.checkpoint(ratio(j, plan_.own));
    const double pivot = std::real(F_(j, j));
    if (!(pivot > 0)) throw NotPositiveDefinite("band", plan_.cols[j]);
    F_(j, j) = pivot;
    const std::span<T> l = slice(F_.col(j), under(j));
    const double inverse = 1 / pivot;
    for (std::size_t i = 0; i < l.size(); ++i) {
      weights[i] = -l[i];
      l[i] *= inverse;
    }
    add_two_outers<T>({F_.block(under(j), under(j)), l.data(), weights.data(), zeros.data(), zeros.data(), true});
  }
}

template <Scalar T>
void BandChunk<T>::factor_lu(const Context& ctx) {
  const Buffer<T> weights(above_);
  if (structure_ == BandStructure::general) pivots_.resize(plan_.own);
  for (Index j = 0; j < plan_.own; ++j) {
    if (j % columns_per_checkpoint == 0) ctx.checkpoint(ratio(j, plan_.own));
    const Range right{j + 1, std::min(plan_.cols.length, j + 1 + above_)};
    if (!pivots_.empty()) {
      const std::span<T> candidates = slice(F_.col(j), {j, under(j).end});
      pivots_[j] = static_cast<int>(std::ranges::max_element(candidates, {}, [](T x) { return largest_part(x); }) -
                                    candidates.begin());
      for (Index k = j; pivots_[j] > 0 && k < right.end; ++k) std::swap(F_(j, k), F_(j + pivots_[j], k));
    }
    if (F_(j, j) == 0.0) throw SingularBand(structure_);
    const std::span<T> l = slice(F_.col(j), under(j));
    for (T& entry : l) entry /= F_(j, j);
    for (Index k = right.begin; k < right.end; ++k) weights[k - right.begin] = -conjugate(F_(j, k));
    add_outer(F_.block(under(j), right), l, weights);
  }
}

template <Scalar T>
void BandChunk<T>::eliminate(std::span<T> x) const {
  for (Index j = 0; j < plan_.own; ++j) {
    if (!pivots_.empty()) std::swap(x[j], x[j + pivots_[j]]);
    const T value = x[j] = unless_underflowing(x[j]);
    if (value == 0.0) continue;
    const Range rows = under(j);
    for (Index i = rows.begin; i < rows.end; ++i) x[i] -= F_(i, j) * value;
  }
}

template <Scalar T>
void BandChunk<T>::make_spikes(const BandMatrix<T>& A, const Context& ctx) {
  const Range near = plan_.near;
  column_spike_ = Matrix<T>(plan_.rows.length, near.size());
  row_spike_ = Matrix<T>(plan_.cols.length, structure_ == BandStructure::general ? 0 : near.size());
  for (Index k = 0; k < near.size(); ++k) {
    ctx.checkpoint();
    for (Index i = 0; i < plan_.rows.length; ++i) column_spike_(i, k) = A(plan_.rows[i], near.begin + k);
    eliminate(column_spike_.col(k));
    if (row_spike_.cols == 0) continue;

    const std::span<T> g = row_spike_.col(k);
    for (Index j = 0; j < plan_.cols.length; ++j) {
      T entry = A.hermitian ? column_spike_(j, k) : conjugate(A(near.begin + k, plan_.cols[j]));
      for (Index i = std::max<Index>(0, j - above_); !A.hermitian && i < std::min(j, plan_.own); ++i)
        entry -= conjugate(F_(i, j)) * g[i];
      g[j] = unless_underflowing(j < plan_.own ? entry / conjugate(F_(j, j)) : entry);
    }
  }
}

template <Scalar T>
Matrix<T> BandChunk<T>::reduced(const Context& ctx) const {
  const Index own = plan_.own;
  const Index near = plan_.near.size();
  const Index top = row_spike_.cols;
  Matrix<T> E(top + plan_.rows.length - own, near + plan_.cols.length - own);
  fill(E, 0);
  copy(column_spike_.from(own, 0), E.block({top, E.rows}, {0, near}));
  const bool hermitian = structure_ == BandStructure::positive_definite;
  for (Index j = own; j < plan_.cols.length; ++j) {
    for (Index i = std::max(own, j - above_); i < under(j).end; ++i)
      E(top + i - own, near + j - own) = hermitian && i < j ? conjugate(F_(j, i)) : F_(i, j);
  }
  if (top == 0) return E;
  add_product(-1, adjoint(row_spike_.row_range({0, own})), column_spike_.row_range({0, own}),
              E.block({0, top}, {0, near}), ctx);
  copy(adjoint(row_spike_.from(own, 0)), E.block({0, top}, {near, E.cols}));
  return E;
}

template <Scalar T>
void BandChunk<T>::forward(std::span<T> x, std::span<T> leftover) const {
  eliminate(x);
  const std::span<T> for_near = leftover.first(row_spike_.cols);
  dot_columns(row_spike_.row_range({0, plan_.own}), x, for_near);
  scale(for_near, -1.0);
  std::ranges::copy(slice(x, {plan_.own, plan_.rows.length}), leftover.begin() + row_spike_.cols);
}

template <Scalar T>
void BandChunk<T>::backward(std::span<T> x, std::span<const T> separators) const {
  const Index own = plan_.own;
  const Buffer<T> near(separators.first(plan_.near.size()));
  scale(near, -1.0);
  add_columns(column_spike_.row_range({0, own}), near, x);
  std::ranges::copy(separators.subspan(near.size()), x.begin() + own);

  if (structure_ == BandStructure::positive_definite) {
    for (Index j = own - 1; j >= 0; --j) {
      // The newest unknown goes in last, so that the other products need not wait for it.
      T sums[2] = {x[j] / std::real(F_(j, j)), 0};
      Index i = under(j).end - 1;
      for (; i > j + 1; i -= 2) {
        sums[0] -= conjugate(F_(i, j)) * x[i];
        sums[1] -= conjugate(F_(i - 1, j)) * x[i - 1];
      }
      x[j] = sums[0] + sums[1] - (i > j ? conjugate(F_(i, j)) * x[i] : 0);
    }
    return;
  }
  for (Index j = plan_.cols.length - 1; j >= 0; --j) {
    const T value = j < own ? x[j] /= F_(j, j) : x[j];
    for (Index i = std::max<Index>(0, j - above_); i < std::min(j, own); ++i) x[i] -= F_(i, j) * value;
  }
}

template class BandChunk<double>;
template class BandChunk<Complex>;

}  // namespace eigenworks
