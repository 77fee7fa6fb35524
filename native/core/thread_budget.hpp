#pragma once

#include <filesystem>

namespace eigenworks {

/// The most threads that the bundled OpenBLAS may be entered from.
inline constexpr int max_threads = 64;

/// The threads that all jobs share: EIGENWORKS_THREADS if set, else the CPUs that affinity and cgroup quota allow.
int thread_budget();

/// The CPUs' worth of time that the cgroups under `root` grant the process described by `membership`, or 0 for no
/// limit.
int cgroup_cpu_limit(const std::filesystem::path& root, const std::filesystem::path& membership);

/// While one lives, a job holds an equal share of the budget.
class BudgetShare {
 public:
  BudgetShare();
  ~BudgetShare();
  BudgetShare(const BudgetShare&) = delete;
  BudgetShare& operator=(const BudgetShare&) = delete;

  /// The threads that each running job may keep busy at this moment.
  static int current();
};

}  // namespace eigenworks
