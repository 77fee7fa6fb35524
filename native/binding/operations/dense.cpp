#include "binding/operation.hpp"
#include "dense/factor/drivers.hpp"
#include "dense/load.hpp"
#include "dense/multiply.hpp"
#include "dense/symmetry.hpp"
#include "kernels/level2.hpp"

namespace eigenworks::binding {
namespace {

/// The largest real or imaginary part.
struct Largest {
  double largest;
  EIGENWORKS_FIELDS(largest)
};

template <class T>
struct CheckFinite {
  std::string label;
  Dense<T> a;
  EIGENWORKS_FIELDS(label, a)

  Largest run(const Context& ctx) const { return {check_finite<T>({label, a.operand()}, ctx)}; }
};

template <class T>
struct CheckHermitian {
  std::string label;
  Dense<T> a;
  Triangle triangle;
  double rounding;
  EIGENWORKS_FIELDS(label, a, triangle, rounding)

  Largest run(const Context& ctx) const {
    return {check_hermitian<T>({label, a.square_operand()}, triangle, rounding, ctx)};
  }
};

template <class T>
struct IsHermitian {
  Dense<T> a;
  EIGENWORKS_FIELDS(a)

  struct Report {
    bool hermitian;
    EIGENWORKS_FIELDS(hermitian)
  };
  Report run(const Context& ctx) const { return {is_hermitian<T>(a.square_operand().matrix, ctx)}; }
};

template <class T>
struct MakeHermitian {
  Dense<T> a;
  EIGENWORKS_FIELDS(a)

  void run(const Context& ctx) const { make_hermitian(a.square(), ctx); }
};

template <class T>
struct LoadHermitian {
  Dense<T> a;
  Triangle triangle;
  Array<T> work;
  EIGENWORKS_FIELDS(a, triangle, work)

  void run(const Context& ctx) const { load_hermitian(a.square_operand(), triangle, work.output(a.rows, a.rows), ctx); }
};

template <class T>
struct Copy {
  Dense<T> from;
  Array<T> to;
  EIGENWORKS_FIELDS(from, to)

  void run(const Context& ctx) const { copy(from.operand(), to.output(from.rows, from.cols), ctx); }
};

/// Copies a matrix into some columns of a taller or equally tall one.
struct Place {
  Dense<double> from, to;
  Index first_column;
  EIGENWORKS_FIELDS(from, to, first_column)

  void run(const Context& ctx) const {
    const Range cols = Range{0, from.cols} + first_column;
    require(from.rows <= to.rows && cols.end <= to.cols);
    copy(from.operand(), to.output().block({0, from.rows}, cols), ctx);
  }
};

template <class T>
struct Matmul {
  Dense<T> a, b;
  double largest_a, largest_b;
  Array<T> c;
  EIGENWORKS_FIELDS(a, b, largest_a, largest_b, c)

  void run(const Context& ctx) const {
    require(a.cols == b.rows);
    ctx.stage("product", 0, 1, [&](const Context& stage) {
      multiply_safely(a.operand(), largest_a, b.operand(), largest_b, c.output(a.rows, b.cols), stage);
    });
  }
};

struct Permutation {
  Buffer<double> order;
  EIGENWORKS_FIELDS(order)
};

template <class T>
struct Qr {
  Dense<T> a;
  double largest;
  bool pivoting, full;
  Array<T> q, r;
  EIGENWORKS_FIELDS(a, largest, pivoting, full, q, r)

  struct Report {
    std::optional<Buffer<double>> order;
    EIGENWORKS_FIELDS(order)
  };
  Report run(const Context& ctx) const {
    const Index inner = full ? a.rows : std::min(a.rows, a.cols);
    const auto order = qr_factors(a.view(), largest, pivoting, q.output(a.rows, inner), r.output(inner, a.cols), ctx);
    return pivoting ? Report{as_numbers(order)} : Report{};
  }
};

/// L overwrites the leading columns of a.
template <class T>
struct Lu {
  Dense<T> a;
  double largest;
  Array<T> u;
  EIGENWORKS_FIELDS(a, largest, u)

  Permutation run(const Context& ctx) const {
    return {as_numbers(lu_factors(a.view(), largest, u.output(std::min(a.rows, a.cols), a.cols), ctx))};
  }
};

template <class T>
struct Cholesky {
  Dense<T> a;
  EIGENWORKS_FIELDS(a)

  void run(const Context& ctx) const { cholesky_factor(a.square(), ctx); }
};

}  // namespace

std::span<const Operation> dense_operations() {
  static constexpr Operation operations[] = {
      operation<CheckFinite, double, Complex, float>("checkFinite"),
      operation<CheckHermitian, double, Complex, float>("checkHermitian"),
      operation<IsHermitian>("isHermitian"),
      operation<MakeHermitian>("makeHermitian"),
      operation<LoadHermitian, double, Complex, float>("loadHermitian"),
      operation<Copy, double, Complex, float>("copy"),
      operation<Place>("place"),
      operation<Matmul, double, Complex, float>("matmul"),
      operation<Qr>("qr"),
      operation<Lu>("lu"),
      operation<Cholesky>("cholesky"),
  };
  return operations;
}

}  // namespace eigenworks::binding
