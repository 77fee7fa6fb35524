#include "binding/operation.hpp"
#include "binding/operations/stored.hpp"
#include "iterative/operators/sparse_operator.hpp"
#include "sparse/indices.hpp"
#include "sparse/product.hpp"

namespace eigenworks::binding {
namespace {

struct CopyIndices {
  Array<const std::int32_t> from;
  Array<std::int32_t> to;
  Index max;
  bool ascending;
  EIGENWORKS_FIELDS(from, to, max, ascending)

  struct Report {
    bool fit;
    EIGENWORKS_FIELDS(fit)
  };
  Report run(const Context&) const {
    return {copy_indices(from.whole(), to.output(from.length, 1).col(0), static_cast<std::int32_t>(max), ascending)};
  }
};

/// y ← A·x or Aᴴ·x.
template <class T>
struct SparseTimesDense {
  StoredInput<T> a;
  bool adjoint;
  Dense<T> x;
  Array<T> y;
  EIGENWORKS_FIELDS(a, adjoint, x, y)

  void run(const Context& ctx) const {
    require(x.rows == (adjoint ? a.rows : a.cols));
    const View<T> Y = y.output(adjoint ? a.cols : a.rows, x.cols);
    ctx.stage("product", 0, 1, [&](const Context& stage) {
      SparseOperator<T>(a.sparse()).apply(adjoint ? Op::adjoint : Op::none, x.view(), Y, stage);
    });
  }
};

template <class T>
struct CountSparseProduct {
  StoredInput<T> a, b;
  /// The entries that there is room for.
  Index most;
  Array<std::int32_t> indptr;
  EIGENWORKS_FIELDS(a, b, most, indptr)

  struct Report {
    bool fits;
    EIGENWORKS_FIELDS(fits)
  };
  Report run(const Context& ctx) const {
    require(a.cols == b.rows);
    return {ctx.stage_for("pattern", 0, 1, [&](const Context& stage) {
      return count_product(a.sparse(), b.sparse(), most, indptr.vector(a.rows + 1), stage);
    })};
  }
};

/// With the `indptr` that has been counted, and its `indices`, c is sparse. Otherwise it is dense, and starts as zeros.
template <class T>
struct SparseTimesSparse {
  StoredInput<T> a, b;
  OptionalArray<const std::int32_t> indptr;
  OptionalArray<std::int32_t> indices;
  Array<T> c;
  EIGENWORKS_FIELDS(a, b, indptr, indices, c)

  void run(const Context& ctx) const {
    require(a.cols == b.rows && indptr.has_value() == indices.has_value());
    ctx.stage("product", 0, 1, [&](const Context& stage) {
      if (!indptr) return multiply_sparse(a.sparse(), b.sparse(), c.matrix(a.rows, b.cols), stage);
      const std::span<const std::int32_t> starts = vector_or_nothing(indptr, a.rows + 1);
      const Index count = starts[a.rows];
      multiply_sparse(a.sparse(), b.sparse(), starts, vector_or_nothing(indices, count), c.output(count, 1).col(0),
                      stage);
    });
  }
};

}  // namespace

std::span<const Operation> sparse_product_operations() {
  static constexpr Operation operations[] = {
      operation<CopyIndices>("copyIndices"),
      operation<SparseTimesDense>("sparseTimesDense"),
      operation<CountSparseProduct>("countSparseProduct"),
      operation<SparseTimesSparse>("sparseTimesSparse"),
  };
  return operations;
}

}  // namespace eigenworks::binding
