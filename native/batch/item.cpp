#include "batch/item.hpp"

#include "dense/columns.hpp"
#include "dense/factor/drivers.hpp"
#include "dense/multiply.hpp"
#include "eigen/general/eig.hpp"
#include "eigen/symmetric/eigh.hpp"
#include "kernels/level2.hpp"
#include "solve/least_squares/lstsq.hpp"
#include "solve/square/drivers.hpp"
#include "svd/dense/orientation.hpp"

namespace eigenworks {
namespace {

template <class T>
View<T> packed_at(double* data, Index rows, Index cols) {
  return {reinterpret_cast<T*>(data), rows, cols, std::max<Index>(1, rows)};
}

template <class T>
Matrix<T> working_copy(Operand<T> A, const Context& ctx) {
  Matrix<T> work(A.rows(), A.cols(), ctx.scratch());
  copy(A, work, ctx);
  return work;
}

/// Returns the largest part.
template <class T>
double load_checked_hermitian(const ItemSettings& settings, Operand<T> A, View<T> work, const Context& ctx) {
  const double largest = check_hermitian<T>({"a", A}, settings.triangle, settings.rounding, ctx);
  fill(work, 0);
  load_hermitian<T>(A, settings.triangle, work, ctx);
  return largest;
}

template <class T>
int eigh_item(const ItemSettings& settings, Operand<T> A, const ItemResult& out, const Context& ctx) {
  const Index n = A.rows();
  EighOptions options;
  options.vectors = settings.routine == Routine::eigh;
  const Matrix<T> work = Matrix<T>::in(options.vectors ? packed_at<T>(out[1], n, n) : View<T>{}, n, n, ctx.scratch());
  const EighSolution<T> solution = eigh<T>(work, load_checked_hermitian<T>(settings, A, work, ctx), options, ctx);
  std::ranges::copy(solution.values, out[0]);
  if (options.vectors && solution.vectors.data != work.data) copy(View<T>(solution.vectors), View<T>(work));
  return static_cast<int>(solution.method);
}

template <class T>
int eig_item(Operand<T> A, const ItemResult& out, const Context& ctx) {
  const Index n = A.rows();
  check_finite<T>({"a", A}, ctx);
  const SchurOutcome outcome = eig<T>(working_copy(A, ctx), {}, {packed_at<Complex>(out[2], n, n), {}, {}}, ctx);
  for (Index j = 0; j < n; ++j) {
    out[0][j] = outcome.values[j].real();
    out[1][j] = outcome.values[j].imag();
  }
  return static_cast<int>(outcome.method);
}

/// The driver takes a tall matrix by columns, so a square one that is stored by rows goes as its transpose too.
template <class T>
int svd_item(bool vectors, Operand<T> A, const ItemResult& out, const Context& ctx) {
  const double largest = check_finite<T>({"a", A}, ctx);
  const bool is_turned = A.rows() == A.cols() ? A.op != Op::none : A.rows() < A.cols();
  const Operand<T> tall = is_turned ? Operand<T>(A.matrix, A.op == Op::none ? Op::transpose : Op::none) : A;
  const Index m = tall.rows();
  const Index n = tall.cols();
  SvdOptions options;
  options.vectors = vectors;
  SvdStorage<T> storage{};
  if (vectors) storage = {packed_at<T>(out[is_turned ? 2 : 1], m, n), packed_at<T>(out[is_turned ? 1 : 2], n, n)};
  const Matrix<T> work = Matrix<T>::in(storage.U, m, n, ctx.scratch());
  copy(tall, work, ctx);
  const ScaledSvd<T> solution = svd<T>(work, largest, options, storage, ctx);
  orient_vectors(solution, is_turned, ctx);
  for (Index j = 0; j < n; ++j)
    out[0][j] = solution.exponent == 0 ? solution.values[j] : std::ldexp(solution.values[j], -solution.exponent);
  if (vectors && solution.U.data != storage.U.data) copy(View<T>(solution.U), storage.U);
  if (vectors && solution.V.data != storage.V.data) copy(View<T>(solution.V), storage.V);
  return static_cast<int>(solution.method);
}

template <class T>
void solve_system_item(Operand<T> A, Operand<T> B, double* x, const Context& ctx) {
  check_finite<T>({"b", B}, ctx);
  check_finite<T>({"a", A}, ctx);
  const View<T> X = packed_at<T>(x, B.rows(), B.cols());
  copy(B, X, ctx);
  solve_square(A, X, ctx);
}

template <class T>
void lstsq_item(double rcond, Operand<T> A, Operand<T> B, const ItemResult& out, const Context& ctx) {
  check_finite<T>({"a", A}, ctx);
  check_finite<T>({"b", B}, ctx);
  const std::span<double> norms(out[1], static_cast<std::size_t>(B.cols()));
  *out[2] = static_cast<double>(lstsq<T>(working_copy(A, ctx), working_copy(B, ctx), {rcond}, false,
                                         packed_at<T>(out[0], A.cols(), B.cols()), norms, ctx));
}

template <class T>
void inverse_item(Operand<T> A, double* x, const Context& ctx) {
  check_finite<T>({"a", A}, ctx);
  invert_square(A, packed_at<T>(x, A.rows(), A.rows()), ctx);
}

template <class T>
void determinant_item(Operand<T> A, double* value, const Context& ctx) {
  check_finite<T>({"a", A}, ctx);
  const Determinant<T> found = determinant_of(A, ctx);
  constexpr double beyond_any_exponent = -below_any_exponent;
  const auto exponent = static_cast<int>(std::clamp(found.exponent, -beyond_any_exponent, beyond_any_exponent));
  packed_at<T>(value, 1, 1)(0, 0) = shifted(T(found.sign * found.mantissa), exponent);
}

template <class T>
void qr_item(Operand<T> A, const ItemResult& out, const Context& ctx) {
  const double largest = check_finite<T>({"a", A}, ctx);
  const Index inner = std::min(A.rows(), A.cols());
  const View<T> R = packed_at<T>(out[1], inner, A.cols());
  fill(R, 0);
  qr_factors<T>(working_copy(A, ctx), largest, false, packed_at<T>(out[0], A.rows(), inner), R, ctx);
}

}  // namespace

template <Scalar T>
std::array<Index, 3> result_lengths(Routine routine, Operand<T> A, Operand<T> B) {
  constexpr Index entry = parts<T>;
  const Index m = A.rows();
  const Index n = A.cols();
  const Index k = std::min(m, n);
  const auto provided = [](bool fits, std::array<Index, 3> lengths) {
    if (!fits) throw InvalidArgument("The addon was given shapes that do not fit the routine.");
    return lengths;
  };
  switch (routine) {
    case Routine::eigh:
      return provided(m == n, {n, entry * n * n});
    case Routine::eigvalsh:
      return provided(m == n, {n});
    case Routine::eig:
      return provided(m == n, {n, n, 2 * n * n});
    case Routine::svd:
      return {k, entry * m * k, entry * n * k};
    case Routine::svdvals:
      return {k};
    case Routine::solve:
      return provided(m == n && B.rows() == m, {entry * n * B.cols()});
    case Routine::lstsq:
      return provided(B.rows() == m, {entry * n * B.cols(), B.cols(), 1});
    case Routine::det:
      return provided(m == n, {entry});
    case Routine::qr:
      return {entry * m * k, entry * k * n};
    case Routine::matmul:
      return provided(B.rows() == n, {entry * m * B.cols()});
    default:
      return provided(m == n, {entry * n * n});
  }
}

template <Scalar T>
int solve_item(const ItemSettings& settings, Operand<T> A, Operand<T> B, const ItemResult& out, const Context& ctx) {
  switch (settings.routine) {
    case Routine::eigh:
    case Routine::eigvalsh:
      return eigh_item(settings, A, out, ctx);
    case Routine::eig:
      return eig_item(A, out, ctx);
    case Routine::svd:
    case Routine::svdvals:
      return svd_item(settings.routine == Routine::svd, A, out, ctx);
    case Routine::solve:
      solve_system_item(A, B, out[0], ctx);
      break;
    case Routine::lstsq:
      lstsq_item(settings.rcond, A, B, out, ctx);
      break;
    case Routine::inv:
      inverse_item(A, out[0], ctx);
      break;
    case Routine::det:
      determinant_item(A, out[0], ctx);
      break;
    case Routine::cholesky: {
      const View<T> L = packed_at<T>(out[0], A.rows(), A.rows());
      load_checked_hermitian(settings, A, L, ctx);
      cholesky_factor(L, ctx);
      break;
    }
    case Routine::qr:
      qr_item(A, out, ctx);
      break;
    case Routine::matmul: {
      const double largest_a = check_finite<T>({"a", A}, ctx);
      multiply_safely<T>(A, largest_a, B, check_finite<T>({"b", B}, ctx), packed_at<T>(out[0], A.rows(), B.cols()),
                         ctx);
      break;
    }
  }
  return 0;
}

int solve_item(const ItemSettings& settings, Operand<float> A, Operand<float> B, const ItemParts<float>& out,
               const Context& ctx) {
  const auto widened = [&](View<const float> M) {
    Matrix<double> wide(M.rows, M.cols, ctx.scratch());
    copy(M, wide);
    return wide;
  };
  const std::array<Index, 3> lengths = result_lengths(settings.routine, A, B);
  const Buffer<double> all(lengths[0] + lengths[1] + lengths[2], ctx.scratch());
  const ItemResult wide{all.data(), all.data() + lengths[0], all.data() + lengths[0] + lengths[1]};
  const int method = solve_item<double>(settings, {widened(A.matrix), A.op}, {widened(B.matrix), B.op}, wide, ctx);
  const Routine routine = settings.routine;
  const bool solves = routine == Routine::solve || routine == Routine::inv || routine == Routine::lstsq;
  if (solves && largest_part(all.first(lengths[0])) > std::numeric_limits<float>::max())
    throw Error("ERR_NON_FINITE",
                "The solution is too large for single precision. Scale the data, or leave out options.precision.");
  for (std::size_t part = 0; part < out.size(); ++part) std::copy_n(wide[part], lengths[part], out[part]);
  return method;
}

#define INSTANTIATE(T)                                                           \
  template std::array<Index, 3> result_lengths(Routine, Operand<T>, Operand<T>); \
  template int solve_item(const ItemSettings&, Operand<T>, Operand<T>, const ItemResult&, const Context&);
INSTANTIATE(double)
INSTANTIATE(Complex)
#undef INSTANTIATE
template std::array<Index, 3> result_lengths(Routine, Operand<float>, Operand<float>);

}  // namespace eigenworks
