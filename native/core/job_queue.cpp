#include "core/job_queue.hpp"

#include <algorithm>
#include <cstdlib>
#include <system_error>
#include <thread>

#include "core/thread_budget.hpp"

namespace eigenworks {

JobQueue& JobQueue::instance() {
  // Never destroyed, since idle threads outlive main().
  static JobQueue* const queue = [] {
  // process.exit() skips Node's cleanup hooks, and OpenBLAS then unmaps buffers that a job may be using.
  // Windows has ended all other threads by the time that a library's exit handlers run.
#ifndef _WIN32
    std::atexit([] { instance().shut_down(); });
#endif
    return new JobQueue;
  }();
  return *queue;
}

std::size_t JobQueue::size_class(const Job& job) {
  const double size = std::log2(std::max(1.0, job.settings().flops / 1e5)) / 4;
  return static_cast<std::size_t>(std::min<double>(size, class_count - 1));
}

bool JobQueue::may_start(std::size_t size) const {
  return std::ssize(running_) < thread_budget() ||
         std::ranges::none_of(running_, [&](const auto& job) { return size_class(*job) == size; });
}

void JobQueue::submit(const std::shared_ptr<Job>& job) {
  const std::scoped_lock lock(mutex_);
  const std::size_t size = size_class(*job);
  if (waiting_[size].empty() && may_start(size)) {
    start(job);
  } else {
    waiting_[size].push_back(job);
  }
}

void JobQueue::start_now(const std::shared_ptr<Job>& job) {
  const std::scoped_lock lock(mutex_);
  start(job);
}

void JobQueue::cancel(const std::shared_ptr<Job>& job) {
  job->cancel();
  const std::scoped_lock lock(mutex_);
  if (std::erase(waiting_[size_class(*job)], job) > 0) job->run();
}

void JobQueue::start(const std::shared_ptr<Job>& job) {
  if (closed_) job->cancel();
  if (idle_.empty()) {
    const auto runner = std::make_shared<Runner>();
    try {
      std::thread([this, runner] { serve(runner); }).detach();
    } catch (const std::system_error&) {
      throw TooLarge("The system refused another thread. Raise the process's limits or run fewer jobs at once.");
    }
    idle_.push_back(runner);
  }
  running_.push_back(job);
  idle_.back()->job = job;
  idle_.back()->wake.notify_one();
  idle_.pop_back();
}

void JobQueue::start_waiting() {
  for (std::size_t size = 0; size < class_count; ++size) {
    while (!closed_ && !waiting_[size].empty() && may_start(size)) {
      try {
        start(waiting_[size].front());
      } catch (const std::exception&) {
        return;  // No new thread is to be had. The job keeps its place until a running one ends.
      }
      waiting_[size].pop_front();
    }
  }
}

void JobQueue::serve(const std::shared_ptr<Runner>& runner) {
  std::unique_lock lock(mutex_);
  while (runner->wake.wait_for(lock, std::chrono::seconds(5), [&] { return runner->job != nullptr; })) {
    const std::shared_ptr<Job> job = std::move(runner->job);
    lock.unlock();
    job->run();
    lock.lock();
    running_.remove(job);
    idle_.push_back(runner);
    start_waiting();
    drained_.notify_all();
  }
  std::erase(idle_, runner);
}

void JobQueue::shut_down() {
  std::unique_lock lock(mutex_);
  closed_ = true;
  for (const auto& job : running_) job->cancel();
  drained_.wait(lock, [&] { return running_.empty(); });
}

}  // namespace eigenworks
