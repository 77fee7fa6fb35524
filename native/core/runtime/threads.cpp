// Teams are OpenMP regions. But libgomp ends the process when it is refused a thread or memory, so it is used only when
// no limit is near. Otherwise, and in a build without OpenMP, the team runs on plain threads.
#include "core/runtime/threads.hpp"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <exception>
#include <list>
#include <thread>

#include "core/process_limits.hpp"
#include "core/runtime/doorbell.hpp"
#include "core/runtime/openmp.hpp"
#include "core/runtime/thread_budget.hpp"
#include "core/scalar.hpp"
#include "core/thread_slot.hpp"

namespace eigenworks {
namespace {

const ThreadSlot own_thread_mark;

void adopt_this_thread() {
  if (own_thread_mark.get() != nullptr) return;
  own_thread_mark.set(&own_thread_mark);
  // The C++ runtime may allocate its state for a thread at the first throw, which is too late for std::bad_alloc.
  [[maybe_unused]] const volatile int in_flight = std::uncaught_exceptions();
}

std::size_t default_stack_bytes() {
  pthread_attr_t attributes;
  std::size_t bytes = 0;
  if (pthread_attr_init(&attributes) != 0) return 0;
  pthread_attr_getstacksize(&attributes, &bytes);
  pthread_attr_destroy(&attributes);
  return bytes;
}

/// Threads that are kept for a while after a task, for the next one.
class PlainThreads {
 public:
  struct Task {
    void (*run)(void*);
    void* argument;
    /// Counted down when the task has ended, unless null.
    std::atomic<int>* unfinished;
  };

  /// Never destroyed, since idle threads outlive main().
  static PlainThreads& instance() {
    alignas(PlainThreads) static std::byte storage[sizeof(PlainThreads)];
    static auto* const threads = new (storage) PlainThreads;
    return *threads;
  }

  bool start(const Task& task) noexcept {
    const std::scoped_lock lock(mutex_);
    if (idle_.empty() && !add_thread()) return false;
    Thread& thread = idle_.front();
    busy_.splice(busy_.begin(), idle_, thread.place);
    thread.task = task;
    thread.has_task = true;
    thread.bell.ring();
    return true;
  }

  void wait_for(const std::atomic<int>& unfinished) {
    task_ended_.wait([&] { return unfinished == 0; });
  }

 private:
  struct Thread {
    std::list<Thread>::iterator place;
    Task task{};
    std::atomic<bool> has_task{false};
    Doorbell bell;
  };

  bool add_thread() noexcept {
    if (!can_spare_memory(default_stack_bytes())) return false;
    try {
      idle_.emplace_front();
    } catch (const std::bad_alloc&) {
      return false;
    }
    idle_.front().place = idle_.begin();
    const auto serve = [](void* thread) -> void* {
      instance().serve(*static_cast<Thread*>(thread));
      return nullptr;
    };
    pthread_t handle{};
    if (pthread_create(&handle, nullptr, serve, &idle_.front()) != 0) {
      idle_.pop_front();
      return false;
    }
    pthread_detach(handle);
    return true;
  }

  void serve(Thread& thread) {
    adopt_this_thread();
    while (await_task(thread)) {
      const Task task = thread.task;
      task.run(task.argument);
      {
        const std::scoped_lock lock(mutex_);
        thread.has_task = false;
        idle_.splice(idle_.begin(), busy_, thread.place);
      }
      if (task.unfinished != nullptr && --*task.unfinished == 0) task_ended_.ring();
    }
  }

  /// False once the thread has been idle for long enough to end. Its record is then gone.
  bool await_task(Thread& thread) {
    if (thread.bell.wait_for(idle_thread_life, [&] { return thread.has_task.load(); })) return true;
    const std::scoped_lock lock(mutex_);
    if (thread.has_task) return true;
    idle_.erase(thread.place);
    return false;
  }

  std::mutex mutex_;
  std::list<Thread> idle_;  ///< The last one used comes first: it is the warmest.
  std::list<Thread> busy_;
  Doorbell task_ended_;
};

void run_on_plain_threads(int threads, FunctionRef<void(int)> lead, FunctionRef<void(int)> help) {
  std::atomic<int> joined{0};
  auto join = [&] { help(++joined); };
  const auto run = [](void* body) { (*static_cast<decltype(join)*>(body))(); };
  std::atomic<int> unfinished{threads - 1};
  int size = 1;
  while (size < threads && PlainThreads::instance().start({run, &join, &unfinished})) ++size;
  unfinished -= threads - size;
  lead(size);
  PlainThreads::instance().wait_for(unfinished);
}

#ifdef EIGENWORKS_OPENMP
/// Starts that many threads to find out, because some limits cannot be read: those on the cgroups above a container, or
/// a sandbox's filter.
bool threads_can_start(int count) {
  // One more, since a thread that has been joined may still be counted for a moment.
  std::array<pthread_t, max_threads + 1> handles{};
  const auto pass = [](void* gate) -> void* {
    const std::scoped_lock passing(*static_cast<std::mutex*>(gate));
    return nullptr;
  };
  std::mutex gate;
  int started = 0;
  {
    const std::scoped_lock closed(gate);
    while (started <= count && pthread_create(&handles[started], nullptr, pass, &gate) == 0) ++started;
  }
  for (int k = 0; k < started; ++k) pthread_join(handles[k], nullptr);
  return started > count;
}

bool openmp_may_add(int threads) {
  // Others may start threads between this look and libgomp's own attempt.
  constexpr double ample_threads = 512;
  // If another library loaded libgomp first, it has read the user's settings, and would pin us or resize our teams.
  const bool steady = omp_get_proc_bind() == 0 && omp_get_dynamic() == 0;
  return steady && spare_memory() == infinity && spare_threads() >= ample_threads && threads_can_start(threads);
}

/// For each leader, the size of its last region as an integer.
const ThreadSlot openmp_team_size;

/// libgomp keeps the threads and the memory of a leader's last region, so another of that size needs nothing new. A
/// smaller one would end some of those threads, and is left to plain ones.
bool openmp_can_run(int threads) {
  constexpr std::intptr_t ruled_out = max_threads + 1;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the size is kept in the place of a pointer
  const auto remember = [](std::intptr_t size) { return openmp_team_size.set(reinterpret_cast<void*>(size)); };
  const auto last = std::max<std::intptr_t>(1, reinterpret_cast<std::intptr_t>(openmp_team_size.get()));
  if (threads <= last) return threads == last;
  if (openmp_may_add(threads - static_cast<int>(last))) return remember(threads);
  remember(ruled_out);
  return false;
}
#endif

}  // namespace

int available_cpus() {
#ifdef __linux__
  // Room for 16384 CPUs, since the call fails if the set is smaller than the kernel's.
  std::array<cpu_set_t, 16> allowed{};
  if (sched_getaffinity(0, sizeof allowed, allowed.data()) == 0) return CPU_COUNT_S(sizeof allowed, allowed.data());
#endif
  return static_cast<int>(std::thread::hardware_concurrency());
}

bool has_openmp() {
#ifdef EIGENWORKS_OPENMP
  return true;
#else
  return false;
#endif
}

void run_together(int threads, FunctionRef<void(int)> lead, FunctionRef<void(int)> help) noexcept {
#ifdef EIGENWORKS_OPENMP
  threads = std::min(threads, omp_get_thread_limit());
  if (threads > 1 && openmp_can_run(threads)) {
    in_parallel_region(threads, [&] {
      const int member = omp_get_thread_num();
      if (member == 0) return lead(omp_get_num_threads());
      adopt_this_thread();
      help(member);
    });
    return;
  }
#endif
  run_on_plain_threads(threads, lead, help);
}

bool run_in_background(void (*task)(void*), void* argument) noexcept {
  return PlainThreads::instance().start({task, argument, nullptr});
}

bool is_own_thread() noexcept { return own_thread_mark.get() != nullptr; }

}  // namespace eigenworks
