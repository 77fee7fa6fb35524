#include "binding/operation.hpp"
#include "binding/operations/schur_report.hpp"
#include "core/entrywise.hpp"
#include "eigen/general/eig.hpp"
#include "eigen/general/hessenberg_form.hpp"

namespace eigenworks::binding {
namespace {

struct SchurSettings {
  static constexpr const char* name = "SchurSettings";
  SchurMethod method;
  bool permute;
  /// Of the letters l and r, or the word "adaptive".
  std::string pattern;
  bool rotator_deflation, early_deflation, middle_deflation;
  EIGENWORKS_FIELDS(method, permute, pattern, rotator_deflation, early_deflation, middle_deflation)

  SchurOptions options() const {
    require(!pattern.empty());
    SchurOptions result;
    result.method = method;
    result.permute = permute;
    result.extended.adaptive = pattern == "adaptive";
    if (!result.extended.adaptive) {
      for (const char letter : pattern)
        result.extended.pattern.push_back(letter == 'l' ? Position::left : Position::right);
    }
    result.extended.rotator_deflation = rotator_deflation;
    result.extended.early_deflation = result.multishift.early_deflation = early_deflation;
    result.extended.middle_deflation = middle_deflation;
    return result;
  }
};

template <class T>
struct Hessenberg {
  Dense<T> a;
  Array<T> q;
  EIGENWORKS_FIELDS(a, q)

  void run(const Context& ctx) const { hessenberg_form(a.square(), q.output(a.rows, a.rows), ctx); }
};

template <class T>
struct Schur {
  Dense<T> a;
  Array<T> z;
  SchurSettings settings;
  SplitValues values;
  EIGENWORKS_FIELDS(a, z, settings, values)

  SchurReport run(const Context& ctx) const {
    return report_on(schur(a.square(), z.output(a.rows, a.rows), settings.options(), ctx), values);
  }
};

template <class T>
struct SortSchur {
  Dense<T> t;
  Array<T> z;
  Array<double> flags;
  SplitValues values;
  EIGENWORKS_FIELDS(t, z, flags, values)

  struct Report {
    Index selected;
    EIGENWORKS_FIELDS(selected)
  };
  Report run(const Context& ctx) const {
    std::vector<char> selected(t.rows);
    std::ranges::transform(flags.vector(t.rows), selected.begin(), [](double flag) { return flag != 0; });
    values.fill_from(sort_schur_form(t.square(), z.matrix(t.rows, t.rows), selected, ctx));
    return {std::ranges::count(selected, 1)};
  }
};

template <class T>
struct Eig {
  Dense<T> a;
  bool scale;
  /// Whether the caller's matrix is.
  bool real;
  SchurSettings settings;
  SplitValues values;
  OptionalArray<Complex> right, left;
  OptionalArray<double> conditions;
  EIGENWORKS_FIELDS(a, scale, real, settings, values, right, left, conditions)

  SchurReport run(const Context& ctx) const {
    require(!conditions || (right && left));
    const Index n = a.rows;
    EigOptions options;
    options.scale = scale;
    options.real = real && is_complex<T>;
    options.schur = settings.options();
    const EigOutputs out{output_or_nothing(right, n, n), output_or_nothing(left, n, n),
                         vector_or_nothing(conditions, n)};
    return report_on(eig(a.square(), options, out, ctx), values);
  }
};

}  // namespace

std::span<const Operation> general_operations() {
  static constexpr Operation operations[] = {
      operation<Hessenberg>("hessenberg"),
      operation<Schur>("schur"),
      operation<SortSchur>("sortSchur"),
      operation<Eig>("eig"),
  };
  return operations;
}

}  // namespace eigenworks::binding
