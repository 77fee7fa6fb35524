#pragma once

#include "binding/fields.hpp"
#include "eigen/general/schur.hpp"

namespace eigenworks::binding {

struct SplitValues {
  static constexpr const char* name = "SplitValues";
  Array<double> re, im;
  EIGENWORKS_FIELDS(re, im)

  void fill_from(std::span<const Complex> values) const {
    std::ranges::transform(values, re.vector(std::ssize(values)).begin(), [](Complex z) { return z.real(); });
    std::ranges::transform(values, im.vector(std::ssize(values)).begin(), [](Complex z) { return z.imag(); });
  }
};

struct SchurReport {
  static constexpr const char* name = "SchurReport";
  SchurMethod method;
  Index sweeps, shifts, deflations, early_deflations, middle_deflations;
  EIGENWORKS_FIELDS(method, sweeps, shifts, deflations, early_deflations, middle_deflations)
};

inline SchurReport report_on(const SchurOutcome& outcome, const SplitValues& values) {
  values.fill_from(outcome.values);
  const SchurStatistics& counts = outcome.statistics;
  return {outcome.method,    counts.sweeps,           counts.shifts,
          counts.deflations, counts.early_deflations, counts.middle_deflations};
}

struct SortReport {
  Index selected;
  EIGENWORKS_FIELDS(selected)
};

/// Runs `sort` on the flags, to which it may add.
inline SortReport sort_by_flags(std::span<const double> flags, FunctionRef<void(std::span<char>)> sort) {
  std::vector<char> selected(flags.size());
  std::ranges::transform(flags, selected.begin(), [](double flag) { return flag != 0; });
  sort(selected);
  return {std::ranges::count(selected, 1)};
}

}  // namespace eigenworks::binding
