#include "svd/dense/svd.hpp"

#include "binding/operation.hpp"
#include "svd/dense/orientation.hpp"
#include "svd/dense/workspace.hpp"

namespace eigenworks::binding {
namespace {

struct SvdSettings {
  static constexpr const char* name = "SvdSettings";
  SvdMethod method;
  SvdReduction reduction;
  JacobiPreconditioner precondition;
  Index blocks;
  bool vectors, full;
  SubsetBounds subset;
  EIGENWORKS_FIELDS(method, reduction, precondition, blocks, vectors, full, subset)

  SvdOptions options() const {
    require(blocks >= 2);
    SvdOptions result;
    result.method = method;
    result.reduction = reduction;
    result.preconditioner = precondition;
    result.blocks = blocks;
    result.vectors = vectors;
    result.full = full;
    result.subset = subset.subset();
    return result;
  }
};

template <class T>
struct SvdReport {
  static constexpr const char* name = "SvdReport";
  SvdMethod method;
  /// The values are 2^exponent times too large.
  std::optional<Index> exponent;
  /// How many values were found, if not all.
  std::optional<Index> count;
  std::optional<Index> rescued, steps;
  std::optional<Matrix<T>> u, v;
  EIGENWORKS_FIELDS(method, exponent, count, rescued, steps, u, v)
};

/// There is room for U and V only if all of their columns are wanted.
template <class T>
struct SvdRoom {
  static constexpr const char* name = "SvdRoom";
  Array<double> values;
  OptionalArray<T> u, v;
  EIGENWORKS_FIELDS(values, u, v)

  SvdStorage<T> storage(Index rows, Index cols, const SvdOptions& options) const {
    const bool wants_all = options.vectors && options.subset.is_everything(cols);
    require(rows >= cols && values.length == cols && (wants_all || !(options.full || u || v)));
    return {output_or_nothing(u, rows, options.full ? rows : cols), output_or_nothing(v, cols, cols)};
  }

  SvdReport<T> report_on(ScaledSvd<T> solution, SvdStorage<T> storage) const {
    std::ranges::copy(solution.values, values.whole().begin());
    return {solution.method,
            unless(0, solution.exponent),
            unless(values.length, std::ssize(solution.values)),
            unless(0, solution.rescued),
            solution.method == SvdMethod::block_jacobi ? std::optional(solution.steps) : std::nullopt,
            unless_in(storage.U, std::move(solution.U)),
            unless_in(storage.V, std::move(solution.V))};
  }
};

/// Of a matrix with rows ≥ cols, which may be the transpose of the caller's.
template <class T>
struct Svd {
  Dense<T> a;
  double largest;
  bool transposed;
  SvdSettings settings;
  SvdRoom<T> room;
  EIGENWORKS_FIELDS(a, largest, transposed, settings, room)

  SvdReport<T> run(const Context& ctx) const {
    const SvdOptions options = settings.options();
    const SvdStorage<T> storage = room.storage(a.rows, a.cols, options);
    ScaledSvd<T> solution = svd(a.view(), largest, options, storage, ctx);
    orient_vectors(solution, transposed, ctx);
    return room.report_on(std::move(solution), storage);
  }
};

struct SvdBidiagonal {
  Array<double> d, e;
  SvdSettings settings;
  SvdRoom<double> room;
  EIGENWORKS_FIELDS(d, e, settings, room)

  SvdReport<double> run(const Context& ctx) const {
    const Bidiagonal B{d.whole(), e.vector(std::max<Index>(0, d.length - 1))};
    const SvdOptions options = settings.options();
    const SvdStorage<double> storage = room.storage(B.size(), B.size(), options);
    ScaledSvd<double> solution = svd_bidiagonal(B, options, storage, ctx);
    orient_vectors(solution, false, ctx);
    return room.report_on(std::move(solution), storage);
  }
};

struct SvdWorkspace {
  DType dtype;
  Index rows, cols;
  bool bidiagonal;
  SvdSettings settings;
  EIGENWORKS_FIELDS(dtype, rows, cols, bidiagonal, settings)

  WorkspaceReport run(const Context&) const {
    return {svd_workspace(rows, cols, bidiagonal, settings.options()), dtype};
  }
};

/// Gives the columns of `leader` the signs of right singular vectors, and turns those of `follower` to match.
struct FixSigns {
  Dense<double> leader, follower;
  EIGENWORKS_FIELDS(leader, follower)

  void run(const Context& ctx) const { fix_svd_phases(follower.view(), leader.view(), ctx); }
};

}  // namespace

std::span<const Operation> svd_operations() {
  static constexpr Operation operations[] = {
      operation<Svd, double, Complex, float>("svd"),
      operation<SvdBidiagonal>("svdBidiagonal"),
      operation<SvdWorkspace>("svdWorkspace"),
      operation<FixSigns>("fixSigns"),
  };
  return operations;
}

}  // namespace eigenworks::binding
