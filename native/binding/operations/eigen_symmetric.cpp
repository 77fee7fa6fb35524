#include "binding/operation.hpp"
#include "eigen/symmetric/eigh_generalized.hpp"
#include "eigen/symmetric/eigh_tridiagonal.hpp"
#include "eigen/symmetric/workspace.hpp"

namespace eigenworks::binding {
namespace {

struct EighSettings {
  static constexpr const char* name = "EighSettings";
  EighMethod method;
  bool vectors;
  SubsetBounds subset;
  EIGENWORKS_FIELDS(method, vectors, subset)

  EighOptions options(Reduction reduction = Reduction::automatic) const {
    EighOptions result;
    result.method = method;
    result.reduction = reduction;
    result.vectors = vectors;
    result.subset = subset.subset();
    return result;
  }
};

template <class T>
struct EighReport {
  static constexpr const char* name = "EighReport";
  EighMethod method;
  /// How many values were found, if not all.
  std::optional<Index> count;
  std::optional<Index> rescued;
  std::optional<Matrix<T>> vectors;
  EIGENWORKS_FIELDS(method, count, rescued, vectors)
};

/// The values go to the front of `values`.
template <class T>
EighReport<T> report_on(EighSolution<T> solution, std::span<double> values, View<T> storage) {
  std::ranges::copy(solution.values, values.begin());
  return {solution.method, unless(std::ssize(values), std::ssize(solution.values)), unless(0, solution.rescued),
          unless_in(storage, std::move(solution.vectors))};
}

template <class T>
struct Eigh {
  Dense<T> a;
  double largest;
  OptionalArray<T> b;
  Reduction reduction;
  EighSettings settings;
  Array<double> values;
  EIGENWORKS_FIELDS(a, largest, b, reduction, settings, values)

  EighReport<T> run(const Context& ctx) const {
    const View<T> A = a.square();
    const EighOptions options = settings.options(reduction);
    const std::span<double> room = values.vector(A.rows);
    if constexpr (!is_single<T>) {
      if (b) return report_on(eigh_generalized(A, largest, b->matrix(A.rows, A.rows), options, ctx), room, A);
    }
    require(!b);
    return report_on(eigh(A, largest, options, ctx), room, A);
  }
};

/// The values overwrite d.
struct EighTridiagonal {
  Array<double> d, e;
  EighSettings settings;
  OptionalArray<double> vectors;
  EIGENWORKS_FIELDS(d, e, settings, vectors)

  EighReport<double> run(const Context& ctx) const {
    const Tridiagonal T{d.whole(), e.vector(std::max<Index>(0, d.length - 1))};
    const View<double> Z = output_or_nothing(vectors, T.size(), T.size());
    return report_on(eigh_tridiagonal(T, settings.method, {settings.subset.subset(), settings.vectors, Z}, ctx), T.d,
                     Z);
  }
};

/// Column j of `lower` holds the entries (j, j), (j + 1, j), ….
template <class T>
struct EighBanded {
  Dense<T> lower;
  EighSettings settings;
  Array<double> values;
  OptionalArray<T> vectors;
  EIGENWORKS_FIELDS(lower, settings, values, vectors)

  EighReport<T> run(const Context& ctx) const {
    require(lower.rows > 0);
    const View<T> Z = output_or_nothing(vectors, lower.cols, lower.cols);
    return report_on(eigh_banded(lower.view(), settings.options(), Z, ctx), values.vector(lower.cols), Z);
  }
};

struct EighWorkspace {
  DType dtype;
  Index n;
  HermitianStorage storage;
  /// The diagonals on one side of a band's main one.
  Index width;
  EighSettings settings;
  EIGENWORKS_FIELDS(dtype, n, storage, width, settings)

  WorkspaceReport run(const Context&) const {
    return {eigh_workspace({n, storage, width, dtype == DType::complex128}, settings.options()), dtype};
  }
};

}  // namespace

std::span<const Operation> symmetric_operations() {
  static constexpr Operation operations[] = {
      operation<Eigh, double, Complex, float>("eigh"),
      operation<EighBanded>("eighBanded"),
      operation<EighTridiagonal>("eighTridiagonal"),
      operation<EighWorkspace>("eighWorkspace"),
  };
  return operations;
}

}  // namespace eigenworks::binding
