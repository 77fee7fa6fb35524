#pragma once

#include <chrono>

#include "core/function_ref.hpp"

/// Every thread of the library starts here. One that the system refuses is never an error at this level.
namespace eigenworks {

/// An idle thread waits this long for more work, and then ends.
inline constexpr std::chrono::seconds idle_thread_life{5};

/// The CPUs that this thread's affinity allows.
int available_cpus();

/// Whether teams are OpenMP regions in this build, as long as no limit is near.
bool has_openmp();

/// Runs lead(size) on this thread, and help(1), …, help(size − 1) beside it, and returns when all have ended. `size` is
/// `threads`, or less if no more can be had. Neither function may throw.
void run_together(int threads, FunctionRef<void(int size)> lead, FunctionRef<void(int member)> help) noexcept;

/// Starts task(argument) on another thread. False if none can be had.
bool run_in_background(void (*task)(void*), void* argument) noexcept;

/// Whether the library started this thread.
bool is_own_thread() noexcept;

}  // namespace eigenworks
