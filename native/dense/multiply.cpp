#include "dense/multiply.hpp"

#include <vector>

#include "blas/blas.hpp"
#include "core/memory.hpp"
#include "core/thread_workspace.hpp"
#include "dense/columns.hpp"
#include "kernels/level2.hpp"

namespace eigenworks {
namespace {

using kernels::Product;

/// With a dimension under this, OpenBLAS spends too much of its time packing and our own kernel is faster.
constexpr Index thin_limit = 80;
/// Our kernel does not pack B, which keeps it faster for a C with fewer rows than this.
constexpr Index short_limit = 128;
/// Bounds the time between checkpoints.
constexpr double max_flops_per_task = 8e8;

/// Matrix-vector kernels take a product with a few columns, if A is a tall and narrow basis.
constexpr Index few_columns = 4;
constexpr Index least_basis_rows = 256;
constexpr Index most_basis_columns = 192;
/// The real numbers in a slab of that basis, which stays in the second-level cache.
constexpr Index basis_slab = 12288;
/// They also take a single column, if it is longer than this.
constexpr Index short_vector = 16;

/// Tasks share the inner dimension, not C, if C is at most this large and each task gets at least this depth.
constexpr Index small_result = 256;
constexpr Index least_depth_per_task = 2048;
/// The same for a caller that asks for it.
constexpr Index least_depth_per_thread = 200;

template <class T>
double flops(const Product<T>& p) {
  return 2.0 * static_cast<double>(parts<T> * p.C.rows) * static_cast<double>(parts<T> * p.C.cols) *
         static_cast<double>(p.A.cols());
}

template <class T>
Product<T> piece(const Product<T>& p, Range rows, Range cols) {
  return {p.alpha,
          p.A.row_range(rows),
          p.B.col_range(cols),
          p.C.block(rows, cols),
          p.accumulate,
          p.last_superdiagonal + rows.begin - cols.begin};
}

template <class T>
void run_own_kernel(const Product<T>& p) {
  kernels::active().dense<T>().product(p, thread_workspace<kernels::product_workspace>());
}

/// For a single column of B, which does not repay the packing of A.
template <class T>
void multiply_vector(const Product<T>& p, Scratch* scratch) {
  const Buffer<T> x(p.B.rows(), scratch);
  for (Index k = 0; k < p.B.rows(); ++k) x[k] = p.alpha * p.B(k, 0);
  if (!p.accumulate) fill(p.C, 0);
  if (p.A.op == Op::none) return add_columns(p.A.matrix, x, p.C.col(0));
  const Buffer<T> dots(p.C.rows, scratch);
  dot_columns(p.A.matrix, x, dots);
  add_multiple(1, dots, p.C.col(0));
}

/// For a few columns of B and a tall A. Each slab of A's rows is multiplied by all of them while it is in cache.
template <class T>
void multiply_few_vectors(const Product<T>& p, Scratch* scratch) {
  const Index height = round_up(1 + basis_slab / parts<T> / p.A.matrix.cols, 64);
  for (Index k = 0; k * height < p.A.matrix.rows; ++k) {
    const Range rows = chunk(p.A.matrix.rows, height, k);
    for (Index j = 0; j < p.C.cols; ++j) {
      if (p.A.op == Op::none) {
        multiply_vector(piece(p, rows, {j, j + 1}), scratch);
      } else {
        multiply_vector<T>({p.alpha, p.A.col_range(rows), p.B.row_range(rows).col_range({j, j + 1}),
                            p.C.col_range({j, j + 1}), p.accumulate || k > 0},
                           scratch);
      }
    }
  }
}

template <class T>
void run_serially(const Product<T>& p, Scratch* scratch = nullptr) {
  if (p.C.empty()) return;
  const bool has_vector_kernel = !is_complex<T> || p.A.op != Op::transpose;
  if (p.C.cols <= few_columns && has_vector_kernel && p.A.matrix.rows >= least_basis_rows && p.A.matrix.cols > 0 &&
      p.A.matrix.cols <= most_basis_columns)
    return multiply_few_vectors(p, scratch);
  if (p.C.cols == 1 && has_vector_kernel && p.C.rows > short_vector) return multiply_vector(p, scratch);
  if (p.C.rows < short_limit || std::min(p.C.cols, p.A.cols()) < thin_limit || p.last_superdiagonal < p.C.cols)
    return run_own_kernel(p);
  blas::gemm<T>(p.alpha, p.A, p.B, p.accumulate ? 1 : 0, p.C);
}

/// For a small C with a long inner dimension, which the tasks share, each with a sum of its own.
template <class T>
void run_by_depth(const Product<T>& p, Index tasks, const Context& ctx) {
  const Matrix<T> sums(p.C.rows, tasks * p.C.cols);
  const auto sum_of = [&](Index task) { return sums.col_range(chunk(sums.cols, p.C.cols, task)); };
  ctx.parallel_chunks(tasks, 1, [&](Range task) {
    const Range inner = share(p.A.cols(), tasks, task.begin, product_grain);
    run_serially<T>({p.alpha, p.A.col_range(inner), p.B.row_range(inner), sum_of(task.begin), false});
  });
  for_column_blocks(p.C, ctx, [&](Range cols) {
    if (!p.accumulate) fill(p.C.col_range(cols), 0);
    for (Index task = 0; task < tasks; ++task) {
      for (Index j = cols.begin; j < cols.end; ++j) add_multiple(1, sum_of(task).col(j), p.C.col(j));
    }
  });
}

/// Cuts C into a grid of nearly square tiles, one task each.
template <class T>
void run_by_tiles(const Product<T>& p, const Context& ctx) {
  const double work = flops(p);
  const Index threads = ctx.threads_for(work, min_flops_per_task);
  const Index tasks = round_up(1 + static_cast<Index>(work / max_flops_per_task), threads);
  if (tasks == 1) return run_serially(p, ctx.scratch());
  if (std::max(p.C.rows, p.C.cols) <= small_result && p.A.cols() >= least_depth_per_task * tasks)
    return run_by_depth(p, tasks, ctx);

  const double aspect = ratio(parts<T> * p.C.rows, p.C.cols);
  Index down = std::clamp<Index>(std::lround(std::sqrt(static_cast<double>(tasks) * aspect)), 1, tasks);
  Index across = ceil_div(tasks, down);
  // The same number of tiles for every thread.
  while (down * across % threads != 0) ++(down > across ? down : across);
  ctx.parallel_chunks(down * across, 1, [&](Range task) {
    run_serially(piece(p, share(p.C.rows, down, task.begin % down, product_grain),
                       share(p.C.cols, across, task.begin / down, vector_grain)));
  });
}

/// For a long inner dimension, along which a sum of floats would lose digits.
void run_in_stretches(const Product<float>& p, const Context& ctx) {
  const Matrix<double> sums(p.C.rows, p.C.cols);
  p.accumulate ? copy(p.C, sums) : fill(sums, 0);
  const Index stretches = ceil_div(p.A.cols(), float_stretch);
  for (Index k = 0; k < stretches; ++k) {
    const Range inner = chunk(p.A.cols(), float_stretch, k);
    run_by_tiles<float>({p.alpha, p.A.col_range(inner), p.B.row_range(inner), p.C, false}, ctx.quiet());
    for (Index j = 0; j < sums.cols; ++j)
      std::ranges::transform(sums.col(j), p.C.col(j), sums.col(j).begin(), std::plus<>());
    ctx.checkpoint(ratio(k + 1, stretches));
  }
  copy(sums, p.C);
}

template <class T>
void run(const Product<T>& p, const Context& ctx) {
  if constexpr (is_single<T>) {
    // The kernels sum a few hundred terms at a time, so some stretches can go without.
    if (p.A.cols() > 4 * float_stretch) return run_in_stretches(p, ctx);
  }
  run_by_tiles(p, ctx);
}

}  // namespace

template <Scalar T>
void multiply(Factor<T> A, Factor<T> B, View<T> C, const Context& ctx) {
  run<T>({1, A, B, C, false}, ctx);
}

template <Scalar T>
void multiply_by_depth(Factor<T> A, Factor<T> B, View<T> C, const Context& ctx) {
  const Product<T> p{1, A, B, C, false};
  const bool is_one_stretch = !is_single<T> || A.cols() <= 4 * float_stretch;
  const bool fits = A.cols() >= least_depth_per_thread * ctx.threads() &&
                    flops(p) <= max_flops_per_task * static_cast<double>(ctx.threads());
  if (ctx.threads() == 1 || !fits || !is_one_stretch) return run(p, ctx);
  run_by_depth(p, ctx.threads(), ctx);
}

template <Scalar T>
void multiply_safely(Factor<T> A, double largest_a, Factor<T> B, double largest_b, View<T> C, const Context& ctx) {
  multiply(A, B, C, ctx);
  if (largest_a * largest_b < largest_summand<T>) return;

  // Scaling would flush the small entries of a wide-ranging factor, so only the entries that overflowed are taken from
  // the scaled product.
  const auto scaled = [&](Operand<T> M, double largest) {
    Matrix<T> result = copy_of(M.matrix, ctx.scratch());
    scale(result, unit_scale<T>(largest));
    return result;
  };
  const Matrix<T> small(C.rows, C.cols, ctx.scratch());
  multiply<T>({scaled(A, largest_a), A.op}, {scaled(B, largest_b), B.op}, small, ctx.quiet());
  const int exponent = -std::ilogb(unit_scale<T>(largest_a)) - std::ilogb(unit_scale<T>(largest_b));
  const View<Real<T>> result = as_real(C);
  for (Index j = 0; j < result.cols; ++j) {
    for (Index i = 0; i < result.rows; ++i) {
      if (!is_finite(result(i, j))) result(i, j) = std::ldexp(as_real(small)(i, j), exponent);
    }
  }
}

template <Scalar T>
void add_product(double alpha, Factor<T> A, Factor<T> B, View<T> C, const Context& ctx) {
  run<T>({alpha, A, B, C, true}, ctx);
}

template <Scalar T>
void add_lower_product(double alpha, Factor<T> A, Factor<T> B, View<T> C, const Context& ctx) {
  const Product<T> p{alpha, A, B, C, true, 0};
  const double work = flops(p) / 2;
  const Index threads = ctx.threads_for(work, min_flops_per_task);
  const Index tasks = round_up(1 + static_cast<Index>(work / max_flops_per_task), threads);
  ctx.parallel_for(tasks, [&](Index task) {
    const Range cols = triangle_share(C.cols, tasks, task, vector_grain);
    run_serially(piece(p, {cols.begin, C.rows}, cols));
  });
}

template <Scalar T>
void set_negated_product(Factor<T> A, Factor<T> B, View<T> C, bool lower, const Context& ctx) {
  const Product<T> p{-1, A, B, C, false};
  if (!lower) return run(p, ctx);
  const Index top = A.cols() < thin_limit ? C.rows : std::min(C.rows, round_up(C.cols, product_grain));
  run_own_kernel<T>({-1, A.row_range({0, top}), B, C.row_range({0, top}), false, 0});
  if (top < C.rows) run(piece(p, {top, C.rows}, {0, C.cols}), ctx);
}

template <std::floating_point R>
void add_gram(Operand<R> A, View<R> G, const Context& ctx) {
  if (A.op == Op::none) return add_lower_product(1, flipped(A), A, G, ctx);
  // The kernel would transpose its right factor again for every block of rows.
  const Matrix<R> transpose(A.rows(), A.cols());
  copy(A, transpose, ctx);
  add_lower_product(1, flipped(A), transpose, G, ctx);
}

template <Scalar T>
void add_trapezoid_product(double alpha, Factor<T> A, Factor<T> B, View<T> C, Index last_superdiagonal) {
  run_serially<T>({alpha, A, B, C, true, last_superdiagonal});
}

template <Scalar T>
void multiply_hermitian(View<T> A, ConstView<T> X, View<T> Y, const Context& ctx) {
  // A tile serves two products, as itself and as its mirror image, and stays in cache between them.
  constexpr Index tile_cols = 192 / parts<T>;
  constexpr Index tile_rows = 144;
  const Index n = A.rows;
  const Index threads = ctx.threads_for(flops<T>({1, A, X, Y, false}), min_flops_per_task);
  const auto columns_of = [&](Index thread) { return triangle_share(n, threads, thread, vector_grain); };
  std::vector<Matrix<T>> sums(threads);

  ctx.parallel_for(threads, [&](Index thread) {
    const Range mine = columns_of(thread);
    sums[thread] = Matrix<T>::in(thread == 0 ? Y : View<T>{}, n - mine.begin, X.cols);
    const View<T> sum = sums[thread];
    fill(sum, 0);
    const Matrix<T> mirrored(X.cols, tile_cols);
    for (Index j = mine.begin; j < mine.end; j += tile_cols) {
      ctx.checkpoint();
      const Range cols{j, std::min(mine.end, j + tile_cols)};
      const View<T> transpose = mirrored.col_range({0, cols.size()});
      mirror_lower(A.block(cols, cols));
      run_serially<T>({1, adjoint(X.row_range(cols)), A.block(cols, cols), transpose, false});
      for (Index i = cols.end; i < n; i += tile_rows) {
        const Range rows{i, std::min(n, i + tile_rows)};
        run_serially<T>({1, adjoint(X.row_range(rows)), A.block(rows, cols), transpose, true});
        run_serially<T>({1, A.block(rows, cols), X.row_range(cols), sum.row_range(rows - mine.begin), true});
      }
      for (Index k = 0; k < X.cols; ++k) {
        for (Index c = 0; c < cols.size(); ++c) sum(j - mine.begin + c, k) += conjugate(transpose(k, c));
      }
    }
  });
  if (threads == 1) return;
  ctx.parallel_for(threads, [&](Index part) {
    const Range cols = share(X.cols, threads, part);
    for (Index thread = 1; thread < threads; ++thread) {
      for (Index k = cols.begin; k < cols.end; ++k)
        add_multiple(1, sums[thread].col(k), Y.col(k, columns_of(thread).begin));
    }
  });
}

template <Scalar T>
std::vector<Range> find_band(ConstView<T> W) {
  std::vector<Range> band(ceil_div(W.cols, kernels::band_columns), Range{W.rows, 0});
  for (Index j = 0; j < W.cols; ++j) {
    Range& rows = band[j / kernels::band_columns];
    Range own{0, W.rows};
    while (own.begin < rows.begin && W(own.begin, j) == T(0)) ++own.begin;
    while (own.end > rows.end && W(own.end - 1, j) == T(0)) --own.end;
    rows = own;
  }
  for (Range& rows : band) rows.end = std::max(rows.begin, rows.end);
  return band;
}

template <Scalar T>
void multiply_in_place(View<T> Z, ConstView<T> W, const Context& ctx, std::span<const Range> band) {
  // The panels of a narrow Z are taller, so that each is still worth a task.
  const Index panels = round_up(ceil_div(Z.rows, Z.cols < 64 ? 50 * product_grain : 10 * product_grain), ctx.threads());
  ctx.parallel_chunks(panels, 1, [&](Range task) {
    const View<T> panel = Z.row_range(share(Z.rows, panels, task.begin, product_grain));
    const View<T> out = panel.col_range({0, W.cols});
    if (parts<T> * Z.cols <= kernels::in_place_depth)
      return run_own_kernel<T>({.alpha = 1,
                                .A = panel,
                                .B = W,
                                .C = out,
                                .accumulate = false,
                                .band = band.empty() ? nullptr : band.data()});
    multiply(copy_of(panel), W, out, ctx.serial());
  });
}

#define INSTANTIATE(T)                                                                          \
  template void multiply(Factor<T>, Factor<T>, View<T>, const Context&);                        \
  template void multiply_by_depth(Factor<T>, Factor<T>, View<T>, const Context&);               \
  template void multiply_safely(Factor<T>, double, Factor<T>, double, View<T>, const Context&); \
  template void add_product(double, Factor<T>, Factor<T>, View<T>, const Context&);             \
  template void add_lower_product(double, Factor<T>, Factor<T>, View<T>, const Context&);       \
  template void set_negated_product(Factor<T>, Factor<T>, View<T>, bool, const Context&);       \
  template void multiply_hermitian(View<T>, ConstView<T>, View<T>, const Context&);             \
  template void add_trapezoid_product(double, Factor<T>, Factor<T>, View<T>, Index);            \
  template std::vector<Range> find_band<T>(ConstView<T>);                                       \
  template void multiply_in_place(View<T>, ConstView<T>, const Context&, std::span<const Range>);
INSTANTIATE(double)
INSTANTIATE(Complex)
INSTANTIATE(float)
#undef INSTANTIATE
template void add_gram(Operand<double>, View<double>, const Context&);
template void add_gram(Operand<float>, View<float>, const Context&);

}  // namespace eigenworks
