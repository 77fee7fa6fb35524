#include "core/thread_budget.hpp"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <string>

namespace eigenworks {
namespace {

std::atomic<int> running_jobs{0};

/// The quota of one cgroup folder in either version's format, or 0. "max" and −1 both mean that there is none.
int folder_cpu_limit(const std::filesystem::path& folder) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(folder / "cpu.max") >> quota >> period)) {
    std::ifstream(folder / "cpu.cfs_quota_us") >> quota;
    std::ifstream(folder / "cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? static_cast<int>(std::min<double>(std::ceil(quota / period), max_threads)) : 0;
}

int detect_budget() {
  if (const char* setting = std::getenv("EIGENWORKS_THREADS")) {
    const long threads = std::strtol(setting, nullptr, 10);
    if (threads > 0) return static_cast<int>(std::min<long>(threads, max_threads));
  }
  const int cpus = std::clamp(omp_get_num_procs(), 1, max_threads);
  const int limit = cgroup_cpu_limit("/sys/fs/cgroup", "/proc/self/cgroup");
  return limit > 0 ? std::min(cpus, limit) : cpus;
}

}  // namespace

int cgroup_cpu_limit(const std::filesystem::path& root, const std::filesystem::path& membership) {
  int tightest = 0;
  std::ifstream lines(membership);
  // Each line reads "id:controllers:path"; version 2 names no controllers.
  for (std::string id, controllers, path;
       std::getline(lines, id, ':') && std::getline(lines, controllers, ':') && std::getline(lines, path);) {
    if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos) continue;
    const std::filesystem::path mount = controllers.empty() ? root : root / "cpu";
    // A quota on any ancestor binds too.
    for (auto group = std::filesystem::path(path).relative_path();; group = group.parent_path()) {
      const int limit = folder_cpu_limit(mount / group);
      if (limit > 0 && (tightest == 0 || limit < tightest)) tightest = limit;
      if (group.empty()) break;
    }
  }
  return tightest;
}

int thread_budget() {
  static const int budget = detect_budget();
  return budget;
}

BudgetShare::BudgetShare() { running_jobs.fetch_add(1, std::memory_order_relaxed); }
BudgetShare::~BudgetShare() { running_jobs.fetch_sub(1, std::memory_order_relaxed); }

int BudgetShare::current() {
  return std::max(1, thread_budget() / std::max(1, running_jobs.load(std::memory_order_relaxed)));
}

}  // namespace eigenworks
