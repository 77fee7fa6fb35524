#pragma once

#include <chrono>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <vector>

#include "core/runtime/context.hpp"

namespace eigenworks {

struct JobSettings {
  int threads = 1;
  double flops = 0;  ///< A rough cost: it sets the job's place in the queue and the threads that it can use.
  bool reports_progress = false;
  bool requests_products = false;

  /// A thread pays for its own start-up from about this much work.
  static constexpr double flops_per_thread = 4e6;
  int useful_threads() const {
    return static_cast<int>(std::clamp(flops / flops_per_thread, 1.0, static_cast<double>(threads)));
  }
};

struct Progress {
  const char* stage;
  double fraction;
};

inline TooLarge no_thread_for_job() {
  return TooLarge("The system refused a thread for this job. Raise the process's limits, or use the Sync form.");
}

/// One computation, with the progress reports and the outcome that wait for the thread which asked for it.
class Job final : public Supervisor {
 public:
  struct News {
    std::vector<Progress> progress;
    /// The job sleeps until `answer` is called.
    std::optional<ProductRequest> request;
    bool finished = false;
    std::exception_ptr failure;
  };

  /// `notify` is called, from any thread, when there is news; never after `wait_until_finished` has returned.
  Job(JobSettings settings, std::function<void(const Context&)> work, std::function<void()> notify = {});

  const JobSettings& settings() const { return settings_; }

  /// Does the work on this thread. A job that is already cancelled only finishes.
  void run() noexcept;
  /// Ends a job that never ran, for want of a thread.
  void refuse() noexcept;
  /// Cancels the job, and wakes it if it is waiting for an answer.
  void interrupt();

  /// What has happened since the last call, waiting up to `timeout` for something to.
  News take_news(std::chrono::milliseconds timeout = {});
  void wait_until_finished();

  void report(const char* stage, double fraction) override;
  void request(const ProductRequest& product) override;
  void answer();
  /// Waits for the next request without sleeping, for a moment at most.
  void expect_request() const;

 private:
  void finish(std::exception_ptr failure) noexcept;
  void announce();
  bool may_spin() const;

  JobSettings settings_;
  std::function<void(const Context&)> work_;
  std::function<void()> notify_;
  std::mutex mutex_;
  std::condition_variable changed_;
  News news_;
  std::atomic<bool> awaits_answer_ = false;
  Progress last_{nullptr, 0};
};

}  // namespace eigenworks
