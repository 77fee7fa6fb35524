#include <unistd.h>

#include <fstream>
#include <future>

#include "contexts.hpp"
#include "core/job_queue.hpp"
#include "core/thread_budget.hpp"
#include "sample.hpp"

using namespace eigenworks;
using namespace eigenworks::testing;

TEST(every_task_runs_once) {
  lanes(4).stage("loops", 0, 1, [](const Context& ctx) {
    for (Index round = 0; round < 20000; ++round) {
      // Inside a loop of one task, the inner loop is the one that the threads share.
      std::vector<std::atomic<int>> visits(round % 11);
      ctx.parallel_for(std::ssize(visits), [&](Index k) { ctx.parallel_for(2, [&](Index) { ++visits[k]; }); });
      check(std::ranges::all_of(visits, [](int count) { return count == 2; }));
    }
  });
}

TEST(a_team_outlives_a_failed_loop) {
  lanes(4).stage("loops", 0, 1, [](const Context& ctx) {
    check_throws<NoConvergence>([&] { ctx.parallel_for(50, [](Index) { throw NoConvergence("It"); }); });
    std::atomic<Index> sum{0};
    ctx.parallel_for(50, [&](Index k) { sum += k; });
    check(sum == 1225);
  });
}

TEST(cancellation_ends_a_loop) {
  Supervisor supervisor;
  std::atomic<int> started{0};
  check_throws<Cancelled>([&] {
    Context(supervisor, 3).parallel_for(1000, [&](Index) {
      supervisor.cancel();
      ++started;
    });
  });
  check(started <= 3);
}

TEST(a_small_job_passes_waiting_large_ones) {
  std::promise<void> release;
  const std::shared_future<void> released = release.get_future().share();
  std::atomic<int> started{0};
  std::vector<std::shared_ptr<Job>> large;
  for (int k = 0; k < thread_budget() + 2; ++k) {
    large.push_back(std::make_shared<Job>(JobSettings{1, 1e12}, [&](const Context&) {
      ++started;
      released.wait();
    }));
    JobQueue::instance().submit(large.back());
  }
  const auto small = std::make_shared<Job>(JobSettings{1, 10}, [](const Context&) {});
  JobQueue::instance().submit(small);
  small->wait_until_finished();
  const int started_early = started;
  JobQueue::instance().cancel(large.back());
  const Job::News cancelled = large.back()->take_news();

  release.set_value();
  for (const auto& job : large) job->wait_until_finished();
  check(started_early <= thread_budget() && cancelled.finished && cancelled.failure);
  check(started == thread_budget() + 1);
}

TEST(cgroup_quotas_of_both_versions_are_read) {
  const auto root = std::filesystem::temp_directory_path() / ("eigenworks-cgroup-" + std::to_string(getpid()));
  const auto write = [&](const char* name, const char* text) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  };
  write("pod/cpu.max", "250000 100000\n");
  write("pod/app/cpu.max", "max 100000\n");
  write("cpu/old/cpu.cfs_quota_us", "50000\n");
  write("cpu/old/cpu.cfs_period_us", "100000\n");
  write("v2", "0::/pod/app\n");
  write("v1", "3:cpuset:/pod\n2:cpu,cpuacct:/old\n");
  write("free", "0::/\n");
  const auto limit = [&](const char* membership) { return cgroup_cpu_limit(root, root / membership); };
  const std::vector<int> limits{limit("v2"), limit("v1"), limit("free"), limit("missing")};
  std::filesystem::remove_all(root);
  check(limits == std::vector{3, 1, 0, 0});
}
