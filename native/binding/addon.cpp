#include <napi.h>

#include "binding/operation.hpp"
#include "binding/runner.hpp"
#include "blas/blas.hpp"
#include "core/thread_budget.hpp"
#include "kernels/dispatch.hpp"
#include "least_squares/absorb_rows.hpp"

namespace eigenworks::binding {
namespace {

Napi::Object describe_build(Napi::Env env) {
  const blas::Library library = blas::library();
  const Napi::Object build = Napi::Object::New(env);
  build.Set("blasConfiguration", library.configuration);
  build.Set("blasKernel", library.kernel);
  build.Set("blasBundled", library.bundled);
  build.Set("simd", kernels::active().name);
  build.Set("threads", thread_budget());
  build.Set("triangleTile", static_cast<double>(absorb_tile));
  return build;
}

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  try {
    blas::initialize();
    exports.Set("build", describe_build(env));
  } catch (...) {
    throw to_js(env, std::current_exception());
  }
  auto* runner = new Runner(env);
  env.SetInstanceData(runner);

  for (const std::span<const Operation> family :
       {matrix_operations(), symmetric_operations(), svd_operations(), linear_operations(), least_squares_operations(),
        banded_operations(), nonsymmetric_operations(), low_rank_operations(), generalized_operations()}) {
    for (const Operation& operation : family) {
      const auto call = [runner, &operation](const Napi::CallbackInfo& info) { return runner->call(info, operation); };
      exports.Set(operation.name, Napi::Function::New(env, call, operation.name));
    }
  }
  const auto cancel = [runner](const Napi::CallbackInfo& info) {
    runner->cancel(static_cast<std::uintptr_t>(info[0].As<Napi::Number>().Int64Value()));
  };
  exports.Set("cancel", Napi::Function::New(env, cancel, "cancel"));
  return exports;
}

}  // namespace

NODE_API_MODULE(eigenworks, initialize)

}  // namespace eigenworks::binding
