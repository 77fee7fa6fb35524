#include "binding/operation.hpp"
#include "binding/operations/determinant.hpp"
#include "solve/banded/drivers.hpp"
#include "solve/square/drivers.hpp"

namespace eigenworks::binding {
namespace {

/// The solution overwrites b.
template <class T>
struct Solve {
  Dense<T> a, b;
  EIGENWORKS_FIELDS(a, b)

  void run(const Context& ctx) const {
    require(b.rows == a.rows);
    solve_square(a.square_operand(), b.view(), ctx);
  }
};

template <class T>
struct Invert {
  Dense<T> a;
  Array<T> x;
  EIGENWORKS_FIELDS(a, x)

  void run(const Context& ctx) const { invert_square(a.square_operand(), x.output(a.rows, a.rows), ctx); }
};

template <class T>
struct FindDeterminant {
  Dense<T> a;
  EIGENWORKS_FIELDS(a)

  DeterminantReport run(const Context& ctx) const { return determinant_of(a.square_operand(), ctx); }
};

template <class T>
struct BandInput {
  static constexpr const char* name = "BandInput";
  Index n, below, above;
  BandStructure structure;
  /// 0 for the default.
  Index partitions;
  /// From the lowest. A missing one is zero.
  std::vector<OptionalArray<T>> diagonals;
  EIGENWORKS_FIELDS(n, below, above, structure, partitions, diagonals)

  BandMatrix<T> matrix() const {
    BandMatrix<T> A{n, below, above, structure == BandStructure::positive_definite, {}};
    require(std::max(below, above) <= std::max<Index>(0, n - 1) && (!A.hermitian || below == above) &&
            std::ssize(diagonals) == below + above + 1);
    for (Index offset = -below; offset <= above; ++offset)
      A.diagonals.push_back(vector_or_nothing(diagonals[below + offset], n - std::abs(offset)).data());
    return A;
  }
};

template <class T>
struct SolveBanded {
  BandInput<T> band;
  Dense<T> b;
  EIGENWORKS_FIELDS(band, b)

  void run(const Context& ctx) const {
    require(b.rows == band.n);
    solve_band(band.matrix(), band.structure, band.partitions, b.view(), ctx);
  }
};

template <class T>
struct FactorBanded {
  BandInput<T> band;
  EIGENWORKS_FIELDS(band)

  struct Report {
    Index partitions;
    Handle<BandFactor<T>> handle;
    EIGENWORKS_FIELDS(partitions, handle)
  };
  Report run(const Context& ctx) const {
    auto factor =
        std::make_shared<const BandFactor<T>>(factor_band(band.matrix(), band.structure, band.partitions, ctx));
    const double entries = band_workspace(band.n, band.below, band.above).entries;
    return {factor->partitions(), {factor, static_cast<Index>(entries * sizeof(T))}};
  }
};

template <class T>
struct SolveFactored {
  Handle<BandFactor<T>> handle;
  Dense<T> b;
  EIGENWORKS_FIELDS(handle, b)

  void run(const Context& ctx) const {
    require(b.rows == handle.object->order());
    solve_factored(*handle.object, b.view(), ctx);
  }
};

struct BandWorkspace {
  DType dtype;
  Index n, below, above;
  EIGENWORKS_FIELDS(dtype, n, below, above)

  WorkspaceReport run(const Context&) const { return {band_workspace(n, below, above), dtype}; }
};

}  // namespace

std::span<const Operation> solve_operations() {
  static constexpr Operation operations[] = {
      operation<Solve>("solve"),
      operation<Invert>("invert"),
      operation<FindDeterminant>("determinant"),
      operation<SolveBanded>("solveBanded"),
      operation<FactorBanded>("factorBanded"),
      operation<SolveFactored>("solveFactored"),
      operation<BandWorkspace>("bandWorkspace"),
  };
  return operations;
}

}  // namespace eigenworks::binding
