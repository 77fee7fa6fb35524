#include "eigen/pencil/staircase.hpp"

#include "dense/factor/null_space.hpp"
#include "dense/factor/qr.hpp"
#include "dense/multiply.hpp"
#include "dense/one_norm.hpp"
#include "eigen/pencil/singularity.hpp"
#include "eigen/pencil/sweep.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

/// A stair by factorizations costs O(n³), and each value by sweeps O(n²). The first pays while it finds more than one
/// value in this many rows.
constexpr Index rows_per_value_of_a_stair = 32;

template <class T>
class Staircase {
 public:
  Staircase(const PencilProblem<T>& problem, const Context& ctx)
      : problem_(problem), ctx_(ctx.quiet()), n_(problem.H.rows), rounding_(rounding_level<T>(problem.B)) {}

  Index run() {
    for (bool by_stairs = true; first_ < n_;) {
      const Factored qr(rest(problem_.B), ctx_);
      const bool is_regular = weakest_row<T>(qr.factors, ctx_).norm > tolerance() ||
                              (first_ == 0 && !has_infinite_eigenvalues<T>(problem_.H, problem_.B, ctx_));
      // Whatever is dropped from B within this adds at most two thirds of the promised error to its 1-norm.
      if (first_ == 0 && !is_regular)
        allowance_ =
            abs_squared(promised_error * 2 / 3 * epsilon<T> * one_norm<T>(problem_.B)) * static_cast<double>(n_);
      const Index found = !is_regular && by_stairs ? deflate_null_space() : 0;
      if (found == 0) {
        triangularize(qr, problem_.B, rest(problem_.H));
        while (!is_regular && first_ < n_ && deflate_one()) ++first_;
        break;
      }
      // No stair is higher than the one before it.
      by_stairs = found * rows_per_value_of_a_stair >= n_ - first_;
    }
    return first_;
  }

 private:
  /// The QR factorization of a copy.
  struct Factored {
    Matrix<T> factors;
    Buffer<T> tau;

    Factored(View<const T> M, const Context& ctx) : factors(copy_of(M, ctx.scratch())), tau(M.cols, ctx.scratch()) {
      householder_qr<T>(factors, tau, ctx);
    }
  };

  /// A singular value of B up to this counts as zero. Later stairs inherit the errors of the null spaces before them.
  double tolerance() const {
    return first_ == 0 ? rounding_ : std::max(rounding_, std::sqrt(std::max(allowance_, 0.0)));
  }

  /// Whether a row or column of B with this squared length may be set to zero, in which case it is charged.
  bool drops(double squares) {
    if (squares > abs_squared(tolerance())) return false;
    allowance_ -= squares;
    return true;
  }

  View<T> rest(View<T> M) const { return M.from(first_, first_); }

  /// Multiplies the remaining rows by Qᴴ, where `qr` is of their leading columns in M. `other` is the rest of them.
  template <class... Others>
  void triangularize(const Factored& qr, View<T> M, Others... others) const {
    const ReflectorSequence<T> Q(qr.factors, qr.tau, ctx_.scratch());
    copy_upper(qr.factors, rest(M).col_range({0, qr.factors.cols}));
    (Q.apply(others, ctx_, Op::adjoint), ...);
    if (problem_.Q.empty()) return;
    const View<T> basis = problem_.Q.from(0, first_);
    const Matrix<T> rows(basis.cols, basis.rows, ctx_.scratch());
    copy(adjoint(basis), rows, ctx_);
    Q.apply(rows, ctx_, Op::adjoint);
    copy(adjoint(rows), basis, ctx_);
  }

  /// One stair. Returns its height.
  Index deflate_null_space() {
    const Matrix<T> W(n_ - first_, n_ - first_);
    const Index height =
        put_null_space_first<T>(rest(problem_.B), W, [&](double squares) { return drops(squares); }, ctx_);
    if (height == 0) return 0;
    for (const View<T> M : {problem_.H, problem_.B, problem_.Z}) {
      if (!M.empty()) multiply_in_place(M.from(0, first_), W, ctx_);
    }
    fill(rest(problem_.B).col_range({0, height}), 0);
    triangularize(Factored(rest(problem_.H).col_range({0, height}), ctx_), problem_.H, rest(problem_.H).from(0, height),
                  rest(problem_.B).from(0, height));
    first_ += height;
    return height;
  }

  /// Moves one infinite value to the top of what remains, if there is one. B is triangular.
  bool deflate_one() {
    const WeakestRow<T> weakest = weakest_row<T>(rest(problem_.B), ctx_);
    if (!drops(abs_squared(weakest.norm))) return false;
    // A triangle whose first row is zero has a zero first column, which no sweep on rows disturbs.
    sweep_pencil<T>(problem_, weakest.u, ctx_);
    fill(rest(problem_.B).row_range({0, 1}), 0);
    const std::span<T> column = problem_.H.col(first_, first_);
    sweep_pencil<T>(problem_, Buffer<T>(column), ctx_);
    std::ranges::fill(column.subspan(1), T(0));
    return true;
  }

  PencilProblem<T> problem_;
  Context ctx_;
  Index n_;
  double rounding_;
  double allowance_ = 0;  ///< The sum of the squares that may still be dropped from B.
  Index first_ = 0;       ///< The values deflated so far.
};

}  // namespace

template <Scalar T>
Index deflate_infinite_eigenvalues(const PencilProblem<T>& problem, const Context& ctx) {
  return Staircase<T>(problem, ctx).run();
}

template Index deflate_infinite_eigenvalues(const PencilProblem<double>&, const Context&);
template Index deflate_infinite_eigenvalues(const PencilProblem<Complex>&, const Context&);

}  // namespace eigenworks
