#include "binding/operation.hpp"
#include "binding/operations/schur_report.hpp"
#include "eigen/pencil/eig_pencil.hpp"

namespace eigenworks::binding {
namespace {

struct QzSettings {
  static constexpr const char* name = "QzSettings";
  SchurMethod method;
  bool permute, early_deflation;
  EIGENWORKS_FIELDS(method, permute, early_deflation)

  QzOptions options() const {
    QzOptions result;
    result.method = method;
    result.permute = permute;
    result.multishift.early_deflation = early_deflation;
    return result;
  }
};

struct PencilSpectrum {
  static constexpr const char* name = "PencilSpectrum";
  SplitValues values, alpha;
  Array<double> beta;
  EIGENWORKS_FIELDS(values, alpha, beta)

  SchurReport fill_from(const QzOutcome& outcome) const {
    alpha.fill_from(outcome.alpha);
    std::ranges::copy(outcome.beta, beta.vector(std::ssize(outcome.beta)).begin());
    return report_on(outcome, values);
  }
};

template <class T>
struct PencilForm {
  static constexpr const char* name = "PencilForm";
  Dense<T> s, t;
  Array<T> q, z;
  EIGENWORKS_FIELDS(s, t, q, z)

  PencilProblem<T> problem() const {
    require(s.rows == t.rows);
    return {s.square(), t.square(), q.output(s.rows, s.rows), z.output(s.rows, s.rows)};
  }
};

template <class T>
struct Qz {
  PencilForm<T> form;
  QzSettings settings;
  PencilSpectrum spectrum;
  EIGENWORKS_FIELDS(form, settings, spectrum)

  SchurReport run(const Context& ctx) const { return spectrum.fill_from(qz(form.problem(), settings.options(), ctx)); }
};

template <class T>
struct SortQz {
  PencilForm<T> form;
  Array<double> flags;
  PencilSpectrum spectrum;
  EIGENWORKS_FIELDS(form, flags, spectrum)

  SortReport run(const Context& ctx) const {
    return sort_by_flags(flags.vector(form.s.rows), [&](std::span<char> selected) {
      spectrum.fill_from(sort_pencil_form(form.problem(), selected, ctx));
    });
  }
};

template <class T>
struct EigPencil {
  Dense<T> a, b;
  bool scale;
  QzSettings settings;
  PencilSpectrum spectrum;
  OptionalArray<Complex> right, left;
  EIGENWORKS_FIELDS(a, b, scale, settings, spectrum, right, left)

  SchurReport run(const Context& ctx) const {
    const Index n = a.rows;
    require(b.rows == n);
    return spectrum.fill_from(eig_pencil(a.square(), b.square(), settings.options(), scale,
                                         output_or_nothing(right, n, n), output_or_nothing(left, n, n), ctx));
  }
};

}  // namespace

std::span<const Operation> pencil_operations() {
  static constexpr Operation operations[] = {
      operation<Qz>("qz"),
      operation<SortQz>("sortQz"),
      operation<EigPencil>("eigPencil"),
  };
  return operations;
}

}  // namespace eigenworks::binding
