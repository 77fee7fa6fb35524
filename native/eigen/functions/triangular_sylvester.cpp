#include "eigen/functions/triangular_sylvester.hpp"

#include "core/stack_matrix.hpp"
#include "dense/factor/complete_pivoting.hpp"
#include "dense/multiply.hpp"
#include "eigen/general/iteration/schur_form.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

/// Forms up to this order are solved by substitution.
constexpr Index leaf_order = 24;
/// Between these orders two recursions are a task each. Larger ones have products enough for more than two threads.
constexpr Index least_paired_order = 48, largest_paired_order = 256;

template <class T>
class TriangularSylvester {
 public:
  explicit TriangularSylvester(Equation equation) : discrete_(equation == Equation::discrete) {}

  void solve(View<const T> A, View<const T> B, View<T> C, const Context& ctx) const {
    if (C.empty()) return;
    if (std::max(C.rows, C.cols) <= leaf_order) return substitute(A, B, C);
    ctx.checkpoint();
    const Index i = C.rows > leaf_order ? middle_of_schur_form(A) : 0;
    const Index j = C.cols > leaf_order ? middle_of_schur_form(B) : C.cols;
    const Range top{0, i}, bottom{i, C.rows}, left{0, j}, right{j, C.cols};
    const auto quarter = [&](Range rows, Range cols, const Context& inner) {
      solve(A.block(rows, rows), B.block(cols, cols), C.block(rows, cols), inner);
    };
    // Moves the solved columns on the left to the right-hand side of some rows, and likewise the solved bottom rows.
    const auto pass_right = [&](Range rows) {
      eliminate(A.block(rows, rows), C.block(rows, left), B.block(left, right), C.block(rows, right), true, ctx);
    };
    const auto pass_up = [&](Range known, Range cols) {
      eliminate(A.block(top, bottom), C.block(bottom, known), B.block(known, cols), C.block(top, cols), false, ctx);
    };

    quarter(bottom, left, ctx);
    pass_up(left, left);
    pass_right(bottom);
    const auto middle_quarter = [&](Index k, const Context& inner) {
      k == 0 ? quarter(top, left, inner) : quarter(bottom, right, inner);
    };
    run_both(std::min(top.size(), right.size()), middle_quarter, ctx);
    pass_up(discrete_ ? Range{0, C.cols} : right, right);
    pass_right(top);
    quarter(top, right, ctx);
  }

 private:
  /// C += A·X·B for the discrete equation. For the continuous one, C −= X·B if `across`, and otherwise C −= A·X.
  void eliminate(View<const T> A, View<const T> X, View<const T> B, View<T> C, bool across, const Context& ctx) const {
    if (C.empty()) return;
    if (!discrete_) return across ? add_product(-1, X, B, C, ctx) : add_product(-1, A, X, C, ctx);
    const Matrix<T> half(X.rows, B.cols, ctx.scratch());
    multiply(X, B, half, ctx);
    add_product(1, A, half, C, ctx);
  }

  void substitute(View<const T> A, View<const T> B, View<T> C) const {
    StackBuffer<T, leaf_order> room;
    const std::span<T> known = room.first(C.rows);
    for (Range cols; cols.end < C.cols;) {
      cols = {cols.end, cols.end + block_starting_at(B, cols.end)};
      for (Index j = cols.begin; j < cols.end; ++j) {
        std::ranges::fill(known, T(0));
        add_columns<T>(C.col_range({0, cols.begin}), B.col(j).first(cols.begin), known);
        discrete_ ? add_columns<T>(A, known, C.col(j)) : add_multiple<T>(-1, known, C.col(j));
      }
      for (Range rows{C.rows, C.rows}; rows.begin > 0;) {
        rows = {rows.begin - block_ending_at(A, rows.begin), rows.begin};
        solve_blocks(A.block(rows, rows), B.block(cols, cols), C.block(rows, cols));
        for (Index j = cols.begin; j < cols.end; ++j) {
          for (Index i = rows.begin; i < rows.end; ++i) {
            T weight = discrete_ ? T(0) : -C(i, j);
            for (Index k = cols.begin; discrete_ && k < cols.end; ++k) weight += C(i, k) * B(k, j);
            for (Index above = 0; above < rows.begin; ++above) C(above, j) += A(above, i) * weight;
          }
        }
      }
    }
  }

  /// For one diagonal block of each form: a linear system of up to four unknowns.
  void solve_blocks(View<const T> A, View<const T> B, View<T> C) const {
    const Index size = C.rows * C.cols;
    if (size == 1) {
      C(0, 0) /= discrete_ ? T(1) - A(0, 0) * B(0, 0) : A(0, 0) + B(0, 0);
      return;
    }
    StackMatrix<T, 4> system(size, size);
    std::array<T, 4> x{};
    for (Index row = 0; row < size; ++row) {
      const Index i = row & (C.rows - 1), j = row >> (C.rows - 1);
      x[row] = C(i, j);
      for (Index col = 0; col < size; ++col) {
        const Index k = col & (C.rows - 1), l = col >> (C.rows - 1);
        system(row, col) = discrete_ ? T(row == col ? 1 : 0) - A(i, k) * B(l, j)
                                     : (j == l ? A(i, k) : T(0)) + (i == k ? B(l, j) : T(0));
      }
    }
    solve_with_complete_pivoting<T>(system, x, 0);
    copy(View<T>{x.data(), C.rows, C.cols, C.rows}, C);
  }

  bool discrete_;
};

}  // namespace

void run_both(Index order, FunctionRef<void(Index, const Context&)> recursion, const Context& ctx) {
  if (order >= least_paired_order && (ctx.threads() == 2 || order <= largest_paired_order))
    return ctx.parallel_for(2, [&](Index k) { recursion(k, ctx.serial()); });
  for (const Index k : {0, 1}) recursion(k, ctx);
}

template <Scalar T>
void solve_triangular_sylvester(Equation equation, ConstView<T> A, ConstView<T> B, View<T> C, const Context& ctx) {
  TriangularSylvester<T>(equation).solve(A, B, C, ctx.quiet());
}

template void solve_triangular_sylvester(Equation, ConstView<double>, ConstView<double>, View<double>, const Context&);
template void solve_triangular_sylvester(Equation, ConstView<Complex>, ConstView<Complex>, View<Complex>,
                                         const Context&);

}  // namespace eigenworks
