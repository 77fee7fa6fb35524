#include <napi.h>

#include "binding/mailbox.hpp"
#include "binding/operation.hpp"
#include "binding/runner.hpp"
#include "blas/blas.hpp"
#include "core/preload/environment.hpp"
#include "core/runtime/thread_budget.hpp"
#include "core/runtime/threads.hpp"
#include "kernels/dispatch.hpp"

namespace eigenworks::binding {
namespace {

#ifdef __linux__
/// The loader runs this after the constructors of all the libraries that the addon needs.
[[gnu::constructor]] void end_preload() { eigenworks_restore_environment(); }
#elif defined(__APPLE__)
/// macOS never unloads a library that has a thread-local variable, and our threads outlive the worker that loaded us.
[[gnu::used]] thread_local int keeps_the_addon_loaded;
#endif

Napi::Object describe_build(Napi::Env env) {
  const blas::Library library = blas::library();
  const Napi::Object build = Napi::Object::New(env);
  build.Set("blasConfiguration", library.configuration);
  build.Set("blasKernel", library.kernel);
  build.Set("blasBundled", library.bundled);
  build.Set("simd", kernels::active().name);
  build.Set("threads", thread_budget());
  build.Set("openmp", has_openmp());
  return build;
}

template <class Visit>
void for_each_operation(const Visit& visit) {
  for (const std::span<const Operation> family :
       {dense_operations(), symmetric_operations(), general_operations(), pencil_operations(), function_operations(),
        svd_operations(), generalized_operations(), solve_operations(), sparse_solve_operations(),
        least_squares_operations(), truncated_operations(), low_rank_operations(), pseudospectrum_operations(),
        sparse_product_operations(), iterative_operations(), io_operations(), batch_operations()})
    std::ranges::for_each(family, visit);
}

/// As JSON, for scripts/operations.mjs.
Napi::Value describe_operations(const Napi::CallbackInfo& info) {
  std::vector<std::pair<const char*, std::string>> all{{"dtype", Codec<DType>::describe()}};
  for_each_operation([&](const Operation& operation) { all.emplace_back(operation.name, operation.describe()); });
  return Napi::String::New(info.Env(), describe_record("", all));
}

/// Not wrapped by node-addon-api, whose wrapper allocates where std::bad_alloc would end the process.
napi_value call_operation(napi_env env, napi_callback_info raw_info) {
  try {
    const Napi::CallbackInfo info(env, raw_info);
    return info.Env().GetInstanceData<Runner>()->call(info, *static_cast<const Operation*>(info.Data()));
  } catch (...) {
    napi_throw(env, current_failure(env));
    return nullptr;
  }
}

napi_value call_mailbox(napi_env env, napi_callback_info info) {
  std::size_t count = 1;
  napi_value array = nullptr;
  void* runner = nullptr;
  napi_typedarray_type type{};
  std::size_t length = 0;
  void* data = nullptr;
  if (napi_get_cb_info(env, info, &count, &array, nullptr, &runner) == napi_ok &&
      napi_get_typedarray_info(env, array, &type, &length, &data, nullptr, nullptr) == napi_ok &&
      type == napi_float64_array)
    answer_mailbox({static_cast<double*>(data), length}, static_cast<Runner*>(runner)->scratch());
  return nullptr;
}

void fill_exports(Napi::Env env, Napi::Object exports) {
  blas::initialize();
  exports.Set("build", describe_build(env));
  auto* runner = new Runner(env);
  env.SetInstanceData(runner);

  for_each_operation([&](const Operation& operation) {
    napi_value function = nullptr;
    napi_create_function(env, operation.name, NAPI_AUTO_LENGTH, call_operation, const_cast<Operation*>(&operation),
                         &function);
    exports.Set(operation.name, function);
  });
  napi_value mailbox = nullptr;
  napi_create_function(env, "answerMailbox", NAPI_AUTO_LENGTH, call_mailbox, runner, &mailbox);
  exports.Set("answerMailbox", mailbox);
  exports.Set("describe", Napi::Function::New(env, describe_operations, "describe"));
  const auto export_for_job = [&](const char* name, void (Runner::*method)(Napi::Env, std::uintptr_t)) {
    const auto call = [runner, method](const Napi::CallbackInfo& info) {
      (runner->*method)(info.Env(), static_cast<std::uintptr_t>(info[0].As<Napi::Number>().Int64Value()));
    };
    exports.Set(name, Napi::Function::New(env, call, name));
  };
  export_for_job("cancel", &Runner::cancel);
  export_for_job("answer", &Runner::answer);
}

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  try {
    fill_exports(env, exports);
  } catch (...) {
    napi_throw(env, current_failure(env));
  }
  return exports;
}

}  // namespace

NODE_API_MODULE(eigenworks, initialize)

}  // namespace eigenworks::binding
