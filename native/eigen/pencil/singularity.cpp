#include "eigen/pencil/singularity.hpp"

#include "dense/factor/null_space.hpp"
#include "dense/factor/qr.hpp"
#include "eigen/general/schur.hpp"
#include "eigen/pencil/balance.hpp"

namespace eigenworks {
namespace {

/// Angles θ at which cos θ·A − sin θ·B is tried. They spread over the real line, and are no values that a model has by
/// design, but for 0. Two are near ±1, the only place where long chains at both 0 and ∞ leave a pencil regular.
constexpr std::array probe_angles{0.7712, 0.0, -0.8031, 0.3127, -1.2649};

/// A copy of a pencil, whose combinations are tested for singularity.
template <class T>
class Probe {
 public:
  Probe(View<const T> A, View<const T> B, const PencilScales& scales, const Context& ctx)
      : ctx_(ctx), A_(scaled_copy(A, scales)), B_(scaled_copy(B, scales)) {}

  /// Of c·A − s·B.
  bool is_singular(double c, double s) const {
    const Matrix<T> M(A_.rows, A_.cols);
    for (Index j = 0; j < M.cols; ++j) {
      for (Index i = 0; i < M.rows; ++i) M(i, j) = c * A_(i, j) - s * B_(i, j);
    }
    householder_qr<T>(M, Buffer<T>(M.cols), ctx_);
    return weakest_row<T>(M, ctx_).norm <= std::abs(c) * rounding_level<T>(A_) + std::abs(s) * rounding_level<T>(B_);
  }

  /// The staircase could tell too, but its errors grow from stair to stair. A regular pencil is singular at n points
  /// only.
  bool is_singular_everywhere() const {
    return std::ranges::all_of(probe_angles,
                               [&](double angle) { return is_singular(std::cos(angle), std::sin(angle)); });
  }

 private:
  Matrix<T> scaled_copy(View<const T> M, const PencilScales& scales) const {
    Matrix<T> result = copy_of(M);
    scales.apply<T>(result);
    normalize_entries<T>(result, ctx_);
    return result;
  }

  Context ctx_;
  Matrix<T> A_, B_;
};

}  // namespace

template <Scalar T>
bool has_infinite_eigenvalues(ConstView<T> A, ConstView<T> B, const Context& ctx) {
  const PencilScales scales = balancing_scales<T>(A, B, ctx);
  const bool as_given = scales.rows.empty();
  const Probe<T> balanced(A, B, scales, ctx);
  if (!as_given && !balanced.is_singular(0, 1)) return false;
  if (balanced.is_singular_everywhere() && (as_given || Probe<T>(A, B, {}, ctx).is_singular_everywhere()))
    throw singular_pencil();
  return true;
}

template bool has_infinite_eigenvalues<double>(ConstView<double>, ConstView<double>, const Context&);
template bool has_infinite_eigenvalues<Complex>(ConstView<Complex>, ConstView<Complex>, const Context&);

}  // namespace eigenworks
