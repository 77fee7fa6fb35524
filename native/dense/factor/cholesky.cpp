#include "dense/factor/cholesky.hpp"

#include "core/entrywise.hpp"
#include "dense/multiply.hpp"
#include "dense/norm_estimate.hpp"
#include "dense/triangular.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

/// A panel up to this width is factored column by column, however tall it is.
constexpr Index narrow_panel = 24;
/// From this order a panel is factored while the last one still updates the rest.
constexpr Index least_overlapped_order = 200;

/// Returns the first pivot that is not positive, or −1.
template <class T>
Index factor_by_columns(View<T> A) {
  StackBuffer<T, narrow_panel> row;
  for (Index j = 0; j < A.cols; ++j) {
    const std::span<T> weights = row.first(j);
    for (Index k = 0; k < j; ++k) weights[k] = -conjugate(A(j, k));
    add_columns(A.block({j, A.rows}, {0, j}), weights, A.col(j, j));
    if (!(std::real(A(j, j)) > 0)) return j;
    const double root = std::sqrt(std::real(A(j, j)));
    for (T& entry : A.col(j, j)) entry /= root;
    A(j, j) = root;
  }
  return -1;
}

/// The columns `cols`, on and below the diagonal, lose what the finished `panel` adds to them.
template <class T>
void update_columns(View<T> A, Range panel, Range cols) {
  const Range rows{cols.begin, A.rows};
  add_trapezoid_product<T>(-1, A.block(rows, panel), adjoint(A.block(cols, panel)), A.block(rows, cols), 0);
}

/// On one thread: the square top by halves, and then the rows below it.
template <class T>
Index factor_by_halves(View<T> A, const Context& serial) {
  const Index n = A.cols;
  const View<T> top = A.row_range({0, n});
  if (n <= narrow_panel) {
    if (const Index failed = factor_by_columns(top); failed >= 0) return failed;
  } else {
    const Index half = round_up(n / 2, vector_grain);
    if (const Index failed = factor_by_halves(top.col_range({0, half}), serial); failed >= 0) return failed;
    update_columns(top, {0, half}, {half, n});
    if (const Index failed = factor_by_halves(top.from(half, half), serial); failed >= 0) return half + failed;
  }
  solve_triangular(Side::right, lower(top).adjoint(), A.from(n, 0), serial);
  return -1;
}

template <class T>
Index factor_with_look_ahead(View<T> A, const Context& ctx) {
  const Index n = A.cols;
  // Wide panels make faster updates, but each is factored on one thread, which only a large matrix hides.
  const Index width = std::clamp<Index>(n / 200, 2, 8 / parts<T>) * product_grain;
  // Each strip would transpose the panel anew, so that is done once. Two panels are in use at a time.
  const Matrix<T> adjoints(width, 2 * n);
  const auto adjoint_of_panel = [&](Range cols) {
    return adjoints.block({0, cols.size()}, Range{0, n} + cols.begin / width % 2 * n);
  };
  const auto factor_panel = [&](Range cols) {
    const Index failed = factor_by_halves(A.block({cols.begin, n}, cols), ctx.serial());
    copy(adjoint(A.block({cols.end, n}, cols)), adjoint_of_panel(cols).from(0, cols.end));
    return failed;
  };
  Index failed = factor_panel({0, width});
  for (Index p = 0;; ++p) {
    const Range panel = chunk(n, width, p), next = chunk(n, width, p + 1);
    if (failed >= 0 || next.empty()) return failed < 0 ? -1 : panel.begin + failed;
    ctx.checkpoint(1 - std::pow(ratio(n - next.begin, n), 3));
    // The first task updates and factors the next panel. The others take strips of rows, each up to the diagonal.
    const Index strips = ceil_div(n - next.end, 2 * product_grain + width / 2);
    ctx.parallel_for(1 + strips, [&](Index task) {
      if (task == 0) {
        update_columns(A, panel, next);
        failed = factor_panel(next);
        return;
      }
      const Range rows = share(n - next.end, strips, task - 1, product_grain) + next.end, cols{next.end, rows.end};
      add_trapezoid_product<T>(-1, A.block(rows, panel), adjoint_of_panel(panel).col_range(cols), A.block(rows, cols),
                               rows.begin - cols.begin);
    });
  }
}

/// Whether A = L·Lᴴ, whose diagonal had these roots, is singular to working precision.
template <class T>
bool is_nearly_singular(View<const T> L, std::span<const double> roots, const Context& ctx) {
  // With D = diag(roots), the least eigenvalue of D⁻¹·A·D⁻¹ is 1/‖L⁻¹·D‖².
  const auto apply_inverse = [&](Op op, View<T> x) {
    if (op != Op::none) solve_triangular(Side::left, lower(L).adjoint(), x, ctx.quiet());
    for (Index i = 0; i < L.rows; ++i) x(i, 0) *= roots[i];
    if (op == Op::none) solve_triangular(Side::left, lower(L), x, ctx.quiet());
  };
  const double inverse_norm = estimate_norm<T>(L.rows, 0.5, apply_inverse, ctx.scratch());
  const double rounding = 4 * std::sqrt(static_cast<double>(L.rows)) * epsilon<T>;
  return !(rounding * inverse_norm * inverse_norm < 1);
}

template <class T>
Buffer<double> diagonal_roots(View<const T> A, Scratch* scratch) {
  Buffer<double> roots(A.rows, scratch);
  for (Index j = 0; j < A.rows; ++j) roots[j] = std::sqrt(std::abs(std::real(A(j, j))));
  return roots;
}

}  // namespace

template <Scalar T>
Index try_cholesky(View<T> A, const Context& ctx) {
  const Index n = A.cols;
  if (n <= narrow_panel) return factor_by_columns(A);
  const View<T> top = A.row_range({0, n});
  const Index failed =
      n < least_overlapped_order ? factor_by_halves(top, ctx.serial()) : factor_with_look_ahead(top, ctx);
  if (failed < 0) solve_triangular(Side::right, lower(top).adjoint(), A.from(n, 0), ctx.quiet());
  return failed;
}

template <Scalar T>
bool try_regular_cholesky(View<T> A, const Context& ctx) {
  const Buffer<double> roots = diagonal_roots<T>(A, ctx.scratch());
  return try_cholesky(A, ctx) < 0 && !is_nearly_singular<T>(A, roots, ctx);
}

template <Scalar T>
void cholesky(View<T> A, const std::string& name, const Context& ctx) {
  if (const Index failed = try_cholesky(A, ctx); failed >= 0) throw NotPositiveDefinite(name, failed);
}

template <Scalar T>
void regular_cholesky(View<T> A, const std::string& name, const Context& ctx) {
  const Index n = A.rows;
  const Buffer<double> roots = diagonal_roots<T>(A, ctx.scratch());
  cholesky(A, name, ctx);
  if (!is_nearly_singular<T>(A, roots, ctx)) return;
  Index weakest = 0;
  for (Index j = 0; j < n; ++j) {
    if (std::real(A(j, j)) / roots[j] < std::real(A(weakest, weakest)) / roots[weakest]) weakest = j;
  }
  throw Error("ERR_NOT_POSITIVE_DEFINITE",
              name + " is not positive definite: it is singular to working precision, and pivot " +
                  std::to_string(weakest) + " of its Cholesky factorization is the weakest. Add to its diagonal.",
              {{"pivot", static_cast<double>(weakest)}});
}

template Index try_cholesky(View<double>, const Context&);
template Index try_cholesky(View<Complex>, const Context&);
template bool try_regular_cholesky(View<double>, const Context&);
template bool try_regular_cholesky(View<Complex>, const Context&);
template void regular_cholesky(View<double>, const std::string&, const Context&);
template void regular_cholesky(View<Complex>, const std::string&, const Context&);
template void cholesky(View<double>, const std::string&, const Context&);
template void cholesky(View<Complex>, const std::string&, const Context&);

}  // namespace eigenworks
