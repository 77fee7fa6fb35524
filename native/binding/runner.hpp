#pragma once

#include <napi.h>

#include <cstdint>
#include <memory>
#include <unordered_map>

#include "binding/failure.hpp"
#include "binding/operation.hpp"
#include "core/runtime/job.hpp"
#include "core/scratch.hpp"

namespace eigenworks::binding {

/// Runs the jobs of one JavaScript environment, and stops them before that environment frees their memory.
class Runner {
 public:
  explicit Runner(Napi::Env env);

  /// Handles `operation(threads, flops, onProgress, onSettled, onRequest, cudaLibrary, …its own arguments)`. Without
  /// onSettled it blocks and returns the report. With it, it returns an id and later calls onSettled(error, report).
  /// onRequest(callee, adjoint, vectors) computes a product: before it returns if the call blocks, or else by `answer`.
  Napi::Value call(const Napi::CallbackInfo& info, const Operation& operation);
  void cancel(Napi::Env env, std::uintptr_t id);
  void answer(Napi::Env env, std::uintptr_t id);
  Scratch& scratch() { return scratch_; }

 private:
  struct Pending {
    std::shared_ptr<Job> job;
    std::shared_ptr<Task> task;
    Napi::FunctionReference on_progress;
    Napi::FunctionReference on_settled;
    Napi::FunctionReference on_request;
    bool is_working = false;                    ///< As opposed to waiting for an answer.
    std::vector<Napi::ObjectReference> arrays;  ///< Kept from the garbage collector while the job uses them.
  };

  Napi::Value start(const Napi::CallbackInfo& info, JobSettings settings, Task& task, std::string library);
  void deliver(Napi::Env env, std::uintptr_t id);
  void set_working(Napi::Env env, Pending& pending, bool is_working);
  void stop_all();

  /// For the short calls that run on the JavaScript thread. It holds a problem of order 60 or so.
  static constexpr std::size_t scratch_bytes = std::size_t{256} << 10;

  Scratch scratch_{scratch_bytes};
  napi_threadsafe_function doorbell_ = nullptr;
  std::unordered_map<std::uintptr_t, Pending> pending_;
  Index working_ = 0;
  std::uintptr_t last_id_ = 0;
};

}  // namespace eigenworks::binding
