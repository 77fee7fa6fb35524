#pragma once

// Entrywise work that is shared among the threads.

#include "core/entrywise.hpp"
#include "core/runtime/context.hpp"

namespace eigenworks {

/// Shares the columns of A among the threads, in pieces that are worth a task, for work that is linear in the entries.
template <class T>
void for_column_blocks(View<T> A, const Context& ctx, FunctionRef<void(Range)> task) {
  ctx.quiet().parallel_chunks(A.cols, ceil_div(min_entries_per_task, std::max<Index>(1, A.rows)), task);
}

template <class From, class To>
void copy(View<From> from, View<To> to, const Context& ctx) {
  if (to.cols == 1)
    return ctx.quiet().parallel_chunks(to.rows, Index{1} << 18,
                                       [&](Range rows) { copy(from.row_range(rows), to.row_range(rows)); });
  for_column_blocks(to, ctx, [&](Range cols) { copy(from.col_range(cols), to.col_range(cols)); });
}

template <class T>
void set_identity(View<T> A, const Context& ctx) {
  for_column_blocks(A, ctx, [&](Range cols) { fill(A.col_range(cols), 0); });
  for (Index j = 0; j < std::min(A.rows, A.cols); ++j) A(j, j) = 1;
}

/// The leading rows × cols part of diag(core, I), in `storage` if that fits. `core` may already be in its corner.
template <Scalar T, class Core>
Matrix<T> embed(Matrix<Core> core, Index rows, Index cols, View<T> storage, const Context& ctx) {
  if constexpr (std::same_as<T, Core>) {
    if (core.rows == rows && core.cols == cols && (storage.empty() || storage.data == core.data)) return core;
  }
  Matrix<T> whole = Matrix<T>::in(storage, rows, cols, ctx.scratch());
  if (static_cast<void*>(whole.data) != core.data) copy(core, whole.block({0, core.rows}, {0, core.cols}), ctx);
  for_column_blocks(whole, ctx, [&](Range some) {
    for (Index j = some.begin; j < some.end; ++j) {
      std::ranges::fill(whole.col(j, j < core.cols ? core.rows : 0), T(0));
      if (j >= core.cols) whole(j, j) = 1;
    }
  });
  return whole;
}

/// A in floats, in `storage` if that fits.
inline Matrix<float> narrowed(Matrix<double> A, View<float> storage, const Context& ctx) {
  const Index rows = A.rows, cols = A.cols;
  return embed(std::move(A), rows, cols, storage, ctx);
}

}  // namespace eigenworks
