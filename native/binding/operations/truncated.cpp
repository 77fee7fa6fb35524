#include "binding/operation.hpp"
#include "binding/operations/operator_input.hpp"
#include "low_rank/general/eigs.hpp"
#include "low_rank/modes/routes.hpp"
#include "low_rank/truncated/drivers.hpp"

namespace eigenworks::binding {
namespace {

struct TruncatedSettings {
  static constexpr const char* name = "TruncatedSettings";
  Index k;
  TruncatedMethod method;
  Which which;
  /// 0 runs all of the iterations.
  double tolerance;
  std::optional<Index> iterations;
  Index oversample;
  double seed;
  Acceleration acceleration;
  Correction correction;
  bool chooses_block;
  EIGENWORKS_FIELDS(k, method, which, tolerance, iterations, oversample, seed, acceleration, correction, chooses_block)

  TruncatedOptions options(Index rows, Index cols) const {
    require(k <= std::min(rows, cols) && (k >= 1 || std::min(rows, cols) == 0));
    const Stopping stopping{tolerance, iterations.value_or(std::numeric_limits<std::int32_t>::max())};
    return {k,          method, stopping, oversample,   static_cast<std::uint64_t>(seed), acceleration,
            correction, {},     false,    chooses_block};
  }
};

template <class T>
struct TruncatedReport {
  static constexpr const char* name = "TruncatedReport";
  TruncatedMethod method;
  Verdict verdict;
  /// The largest residual over the norm.
  double error;
  Index passes;
  Buffer<double> values, residuals;
  Matrix<T> v;
  EIGENWORKS_FIELDS(method, verdict, error, passes, values, residuals, v)
};

template <class T, class Solution>
TruncatedReport<T> report_on_search(Solution& found, Matrix<T>& V) {
  return {found.method, found.verdict,           found.relative_residual,
          found.passes, std::move(found.values), std::move(found.residuals),
          std::move(V)};
}

template <class T>
struct Svds {
  OperatorInput<T> a;
  TruncatedSettings settings;
  Inversion inversion;
  /// Whether the caller has named the method.
  bool is_named, estimate_error;
  EIGENWORKS_FIELDS(a, settings, inversion, is_named, estimate_error)

  struct Report {
    TruncatedReport<T> search;
    Matrix<T> u;
    bool inverted;
    std::optional<double> error_estimate;
    EIGENWORKS_FIELDS(search, u, inverted, error_estimate)
  };
  Report run(const Context& ctx) const {
    require(settings.k >= 1);
    SvdsOptions options{settings.options(a.stored.rows, a.stored.cols), settings.which == Which::smallest, inversion};
    if (is_named) options.prefer_bidiagonal_form();
    UnscaledSvds<T> found = ctx.stage_for("iteration", 0, 1, [&](const Context& stage) {
      return unscaled_svds(a.general(stage), options, estimate_error, stage);
    });
    return {report_on_search(found, found.V), std::move(found.U), found.inverted, found.error_estimate};
  }
};

/// `b` counts only with `has_b`, and `start` may have no columns.
template <class T>
struct EigenproblemInput {
  static constexpr const char* name = "EigenproblemInput";
  OperatorInput<T> a, b;
  bool has_b;
  Dense<T> start;
  /// The bytes that a factorization may take.
  double memory;
  EIGENWORKS_FIELDS(a, b, has_b, start, memory)

  Index order() const {
    const Index n = a.stored.rows;
    require(n >= 1 && a.stored.cols == n && start.rows == n && (!has_b || (b.stored.rows == n && b.stored.cols == n)));
    return n;
  }
};

template <class T>
struct Eigsh {
  EigenproblemInput<T> problem;
  TruncatedSettings settings;
  Triangle triangle;
  Region region;
  double sigma, low, high;
  Inversion inversion;
  EIGENWORKS_FIELDS(problem, settings, triangle, region, sigma, low, high, inversion)

  struct Report {
    TruncatedReport<T> search;
    bool inverted, certified;
    EIGENWORKS_FIELDS(search, inverted, certified)
  };
  Report run(const Context& ctx) const {
    const Index n = problem.order();
    const ModeOptions options{settings.options(n, n),
                              {region, settings.k, sigma, {low, high}},
                              inversion,
                              problem.b.rounding,
                              problem.memory};
    EigshSolution<T> found = ctx.stage_for("iteration", 0, 1, [&](const Context& stage) {
      const ScaledOperator<T> K = problem.a.hermitian("a", triangle, stage);
      const ScaledOperator<T> M =
          problem.has_b ? problem.b.hermitian("options.b", triangle, stage) : ScaledOperator<T>{};
      return find_modes<T>(K, M, options, problem.start.view(), stage);
    });
    return {report_on_search(found, found.vectors), found.inverted, found.certified};
  }
};

template <class T>
struct Eigs {
  EigenproblemInput<T> problem;
  Index k;
  Extremity extremity;
  double sigma_re, sigma_im, tolerance;
  std::optional<Index> iterations;
  double seed;
  EIGENWORKS_FIELDS(problem, k, extremity, sigma_re, sigma_im, tolerance, iterations, seed)

  struct Report {
    Verdict verdict;
    double error;
    Index passes;
    Matrix<Complex> values, vectors;
    Buffer<double> residuals;
    EIGENWORKS_FIELDS(verdict, error, passes, values, vectors, residuals)
  };
  Report run(const Context& ctx) const {
    require(k >= 1 && k <= problem.order() && tolerance > 0 && (is_complex<T> || sigma_im == 0));
    const Stopping stopping{tolerance, iterations.value_or(std::numeric_limits<Index>::max())};
    const EigsOptions options{
        k, extremity, {sigma_re, sigma_im}, stopping, static_cast<std::uint64_t>(seed), problem.memory};
    EigsSolution found = ctx.stage_for("iteration", 0, 1, [&](const Context& stage) {
      const ScaledOperator<T> A = problem.a.general(stage);
      return eigs<T>(A, problem.has_b ? problem.b.general(stage) : ScaledOperator<T>{}, options, problem.start.view(),
                     stage);
    });
    return {found.verdict,
            found.relative_residual,
            found.passes,
            copy_of(as_column<Complex>(found.values)),
            std::move(found.vectors),
            std::move(found.residuals)};
  }
};

struct EigsWorkspace {
  DType dtype;
  Index order, k;
  EIGENWORKS_FIELDS(dtype, order, k)

  WorkspaceReport run(const Context&) const { return {eigs_workspace(order, k), dtype}; }
};

struct TruncatedWorkspace {
  Index rows, cols;
  TruncatedSettings settings;
  EIGENWORKS_FIELDS(rows, cols, settings)

  WorkspaceReport run(const Context&) const {
    return {truncated_workspace(rows, cols, settings.options(rows, cols)), DType::float64};
  }
};

}  // namespace

std::span<const Operation> truncated_operations() {
  static constexpr Operation operations[] = {
      operation<Svds>("svds"),
      operation<Eigsh>("eigsh"),
      operation<TruncatedWorkspace>("truncatedWorkspace"),
      operation<Eigs>("eigs"),
      operation<EigsWorkspace>("eigsWorkspace"),
  };
  return operations;
}

}  // namespace eigenworks::binding
