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

}  // namespace eigenworks::binding
