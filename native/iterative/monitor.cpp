#include "iterative/monitor.hpp"

#include "core/entrywise.hpp"

namespace eigenworks {

void Monitor::begin(Goal goal) {
  goal_ = std::move(goal);
  converged_ = false;
  first_distance_ = 0;
  best_distance_ = infinity;
}

void Monitor::observe(std::span<const double> values) { norm_ = std::max(norm_, largest_part(values)); }

bool Monitor::skip() {
  if (iterations_ >= stopping_.iterations) return false;
  ++iterations_;
  if (is_fixed()) ctx_.checkpoint(ratio(iterations_, stopping_.iterations + 1));
  return true;
}

bool Monitor::finished(std::span<const double> values, std::span<const double> residuals) {
  observe(values);
  if (is_fixed()) return !skip();

  double distance = 0;
  for (Index j = 0; j < std::ssize(residuals); ++j) {
    if (!is_settled(values, j, residuals[j]))
      distance += std::clamp(std::log2(residuals[j] / goal_(values[j], values[0])), 0.01, 60.0);
  }
  converged_ = distance == 0;
  if (converged_) return true;
  first_distance_ = std::max(first_distance_, distance);
  ctx_.checkpoint(1 - distance / first_distance_);
  if (distance <= best_distance_ - 1) {
    best_distance_ = distance;
    passes_at_best_ = passes_;
  }
  return passes_ - passes_at_best_ > stopping_.patience || passes_ > stopping_.passes || !skip();
}

}  // namespace eigenworks
