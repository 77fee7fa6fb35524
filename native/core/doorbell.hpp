#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>

namespace eigenworks {

/// Lets threads wait for a condition on sequentially consistent atomics: spinning briefly, then asleep.
class Doorbell {
 public:
  template <class Condition>
  void wait(const Condition& holds, std::chrono::microseconds spin = std::chrono::microseconds(200)) {
    if (holds()) return;
    const auto deadline = std::chrono::steady_clock::now() + spin;
    while (std::chrono::steady_clock::now() < deadline) {
      for (int i = 0; i < 64; ++i) {
        if (holds()) return;
        relax();
      }
    }
    std::unique_lock lock(mutex_);
    ++sleepers_;
    bell_.wait(lock, holds);
    --sleepers_;
  }

  /// Call after making a condition true.
  void ring() {
    if (sleepers_ == 0) return;
    // Passing through the lock closes the gap between a sleeper's last look and its sleep.
    mutex_.lock();
    mutex_.unlock();
    bell_.notify_all();
  }

 private:
  static void relax() {
#ifdef __x86_64__
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    asm volatile("yield");
#endif
  }

  std::atomic<int> sleepers_{0};
  std::mutex mutex_;
  std::condition_variable bell_;
};

}  // namespace eigenworks
