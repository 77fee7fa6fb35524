#include "core/runtime/job_queue.hpp"

#include <algorithm>
#include <cstdlib>

#include "core/pages.hpp"
#include "core/runtime/thread_budget.hpp"
#include "core/runtime/threads.hpp"

namespace eigenworks {

JobQueue& JobQueue::instance() {
  // Never destroyed, since idle threads outlive main().
  static JobQueue* const queue = [] {
    auto* made = new JobQueue;
    // process.exit() skips Node's cleanup hooks, and OpenBLAS then unmaps buffers that a job may be using.
    // Windows has ended all other threads by the time that a library's exit handlers run.
#ifndef _WIN32
    std::atexit([] { instance().shut_down(); });
#endif
    return made;
  }();
  return *queue;
}

std::size_t JobQueue::size_class(const Job& job) {
  constexpr double least_flops = 1e5;
  constexpr double doublings_per_class = 4;
  const double size = std::log2(std::max(1.0, job.settings().flops / least_flops)) / doublings_per_class;
  return static_cast<std::size_t>(std::min<double>(size, class_count - 1));
}

bool JobQueue::may_start(std::size_t size) const {
  return std::ssize(busy_) < thread_budget() ||
         std::ranges::none_of(busy_, [&](const Runner& runner) { return size_class(*runner.job) == size; });
}

void JobQueue::submit(const std::shared_ptr<Job>& job) {
  const std::scoped_lock lock(mutex_);
  const std::size_t size = size_class(*job);
  if (waiting_[size].empty() && may_start(size) && start(job)) return;
  if (busy_.empty()) throw no_thread_for_job();
  waiting_[size].push_back(job);
}

void JobQueue::start_now(const std::shared_ptr<Job>& job) {
  std::unique_lock lock(mutex_);
  if (start(job)) return;
  lock.unlock();
  job->run();
}

void JobQueue::cancel(const std::shared_ptr<Job>& job) {
  job->interrupt();
  const std::scoped_lock lock(mutex_);
  if (std::erase(waiting_[size_class(*job)], job) > 0) job->run();
}

JobQueue::Absence::Absence(const Job& job) {
  JobQueue& queue = instance();
  const std::scoped_lock lock(queue.mutex_);
  place_ = std::ranges::find(queue.busy_, &job, [](const Runner& runner) { return runner.job.get(); });
  if (place_ == queue.busy_.end())
    throw TooLarge(
        "The system refused a thread, and a job that calls a function needs one. Raise the process's limits.");
  queue.absent_.splice(queue.absent_.begin(), queue.busy_, place_);
  BudgetShare::lend();
  queue.start_waiting();
}

JobQueue::Absence::~Absence() {
  JobQueue& queue = instance();
  const std::scoped_lock lock(queue.mutex_);
  queue.busy_.splice(queue.busy_.begin(), queue.absent_, place_);
  BudgetShare::reclaim();
}

bool JobQueue::add_runner() noexcept {
  try {
    idle_.emplace_front();
  } catch (const std::bad_alloc&) {
    return false;
  }
  idle_.front().place = idle_.begin();
  const auto serve = [](void* runner) { instance().serve(*static_cast<Runner*>(runner)); };
  if (run_in_background(serve, &idle_.front())) return true;
  idle_.pop_front();
  return false;
}

bool JobQueue::start(const std::shared_ptr<Job>& job) noexcept {
  if (closed_) job->cancel();
  if (idle_.empty() && !add_runner()) return false;
  Runner& runner = idle_.front();
  busy_.splice(busy_.begin(), idle_, runner.place);
  runner.job = job;
  runner.wake.notify_one();
  return true;
}

void JobQueue::start_waiting() noexcept {
  for (std::size_t size = 0; size < class_count; ++size) {
    while (!closed_ && !waiting_[size].empty() && may_start(size)) {
      if (!start(waiting_[size].front())) {
        // Without a thread, the job keeps its place until a running one ends. An absent one may be waiting for it.
        if (!busy_.empty()) return;
        waiting_[size].front()->refuse();
      }
      waiting_[size].pop_front();
    }
  }
}

void JobQueue::serve(Runner& runner) noexcept {
  const WarmPagesLease lease;
  std::unique_lock lock(mutex_);
  while (runner.wake.wait_for(lock, idle_thread_life, [&] { return runner.job != nullptr; })) {
    lock.unlock();
    runner.job->run();
    lock.lock();
    runner.job.reset();
    idle_.splice(idle_.begin(), busy_, runner.place);
    start_waiting();
    drained_.notify_all();
  }
  idle_.erase(runner.place);
}

void JobQueue::shut_down() {
  // If a library calls exit() inside a job, that job will never end.
  if (is_own_thread()) return;
  std::unique_lock lock(mutex_);
  closed_ = true;
  for (const Runner& runner : busy_) runner.job->interrupt();
  for (const Runner& runner : absent_) runner.job->interrupt();
  drained_.wait(lock, [&] { return busy_.empty() && absent_.empty(); });
}

}  // namespace eigenworks
