#include "dense/exponents.hpp"
#include "dense/permutation.hpp"
#include "dense/spectral_product.hpp"
#include "dense/symmetry.hpp"
#include "eigen/functions/functions.hpp"
#include "eigen/functions/pade_exponential.hpp"
#include "eigen/functions/schur_basis.hpp"
#include "eigen/general/balance.hpp"

namespace eigenworks {
namespace {

constexpr const char* exponential_name = "The exponential of a";

/// (eᵇ − eᵃ)/(b − a), without cancellation or needless overflow.
template <class T>
T exponential_slope(T a, T b) {
  const T half_gap = b / 2.0 - a / 2.0;
  if (half_gap == T(0)) return std::exp(a);
  if (std::abs(std::real(half_gap)) < 1) return std::exp(a + half_gap) * (std::sinh(half_gap) / half_gap);
  return (std::exp(b) - std::exp(a)) / 2.0 / half_gap;
}

/// A matrix X = Δ + E that is squared again and again, where the diagonal Δ has a 1 wherever X has an entry near 1.
/// Held as 1 + e, such an entry would keep few digits of e, and each squaring would double that error. So slow modes
/// survive the squarings that fast ones, or bad scaling, call for.
template <class T>
class Squaring {
 public:
  /// Starts from X = I + E, in the memory of E and of `spare`.
  Squaring(View<T> E, View<T> spare, Scratch* scratch) : E_(E), spare_(spare), ones_(E.rows, 1.0, scratch) {}

  View<T> E() const { return E_; }
  void set_diagonal(Index j, T entry) const {
    E_(j, j) = entry;
    ones_[j] = 0;
  }

  void square(const Context& ctx) {
    for (Index j = 0; j < E_.cols; ++j) {
      if (largest_part(E_(j, j)) > 0.5) set_diagonal(j, E_(j, j) + ones_[j]);
    }
    multiply(E_, E_, spare_, ctx);
    for_column_blocks(E_, ctx, [&](Range cols) {
      for (Index j = cols.begin; j < cols.end; ++j) {
#pragma omp simd
        for (Index i = 0; i < E_.rows; ++i) spare_(i, j) += (ones_[i] + ones_[j]) * E_(i, j);
      }
    });
    std::swap(E_, spare_);
  }

  void finish(View<T> out, const Context& ctx) const {
    if (E_.data != out.data) eigenworks::copy(E_, out, ctx);
    for (Index j = 0; j < out.cols; ++j) out(j, j) += ones_[j];
  }

 private:
  View<T> E_, spare_;
  Buffer<double> ones_;
};

/// The diagonal and superdiagonal of a matrix that is triangular outside its core. There those of its exponential have
/// closed forms. They are put in after each squaring.
template <class T>
class KnownDiagonals {
 public:
  KnownDiagonals(View<const T> A, Range core, Scratch* scratch) : core_(core), entries_(A.rows, 2, scratch) {
    for (Index j = 0; j < A.rows; ++j) {
      entries_(j, 0) = A(j, j);
      if (j > 0) entries_(j, 1) = A(j - 1, j);
    }
  }

  /// For X ≈ exp(A·2^exponent).
  void restore(const Squaring<T>& X, int exponent) const {
    const auto entry = [&](Index j, Index k) { return times_power_of_two(entries_(j, k), exponent); };
    for (const Range part : {Range{0, core_.begin}, Range{core_.end, entries_.rows}}) {
      for (Index j = part.begin; j < part.end; ++j) {
        X.set_diagonal(j, std::exp(entry(j, 0)));
        if (j > part.begin) X.E()(j - 1, j) = entry(j, 1) * exponential_slope(entry(j - 1, 0), entry(j, 0));
      }
    }
  }

 private:
  Range core_;
  Matrix<T> entries_;
};

template <class T>
void by_eigenvalues(View<T> A, View<T> out, const Context& ctx) {
  const SchurBasis<T> basis(A, ctx.part(0, 0.85));
  // Near the identity it is the difference from it that has the digits.
  const bool near_identity = largest_part(basis.S()) < 1;
  const Buffer<double> weights(A.rows, ctx.scratch());
  for (Index j = 0; j < A.rows; ++j) {
    const double value = std::real(basis.S()(j, j));
    weights[j] = near_identity ? std::expm1(value) : std::exp(value);
  }
  ctx.stage("exponential", 0.85, 1,
            [&](const Context& stage) { spectral_product<T, double>(basis.U(), weights, out, stage); });
  for (Index j = 0; near_identity && j < A.rows; ++j) out(j, j) += 1;
}

template <class T>
void by_squaring(View<T> A, View<T> out, const Context& ctx) {
  const Isolation isolation = isolate_eigenvalues(A, ctx);
  const KnownDiagonals<T> known(A, isolation.core.empty() ? Range{} : isolation.core, ctx.scratch());
  const int squarings = scaled_exponential(A, worthwhile_scales(A, isolation.core, ctx), out, ctx.part(0, 0.6));
  Squaring<T> X(out, A, ctx.scratch());
  known.restore(X, -squarings);
  for (int k = 1; k <= squarings; ++k) {
    require_in_range<T>(X.E(), exponential_name, ctx);
    X.square(ctx.part(0.6, 1).part(ratio(k - 1, squarings), ratio(k, squarings)));
    known.restore(X, k - squarings);
  }
  X.finish(out, ctx);
  if (isolation.order.empty()) return;
  unpermute_rows(out, isolation.order, ctx);
  permute_columns(out, inverse_of(isolation.order), ctx);
}

}  // namespace

template <Scalar T>
void matrix_exponential(View<T> A, View<T> out, const Context& ctx) {
  if (is_hermitian<T>(A, ctx)) {
    by_eigenvalues(A, out, ctx);
  } else {
    ctx.stage("exponential", 0, 1, [&](const Context& stage) { by_squaring(A, out, stage); });
  }
  require_in_range<T>(out, exponential_name, ctx);
}

template void matrix_exponential(View<double>, View<double>, const Context&);
template void matrix_exponential(View<Complex>, View<Complex>, const Context&);

}  // namespace eigenworks
