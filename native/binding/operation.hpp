#pragma once

#include "binding/codec.hpp"
#include "core/runtime/context.hpp"

// An operation is a record of its input with a member `run(const Context&) const`, which returns a record or nothing.
// That may run on any thread, and touches no JavaScript value.
namespace eigenworks::binding {

/// An operation with its input, and later its report.
class Task {
 public:
  virtual ~Task() = default;
  virtual void run(const Context& ctx) = 0;
  virtual Napi::Value report(Napi::Env env) = 0;
  /// For a job that outlives the call.
  virtual std::shared_ptr<Task> move_to_heap() = 0;
  /// Whether the report holds a handle, whose object must not lie in scratch memory.
  virtual bool leaves_an_object() const = 0;
};

using TaskRunner = FunctionRef<Napi::Value(Task&)>;

struct Operation {
  const char* name;
  /// Reads the input, and passes the task on.
  Napi::Value (*call)(Arguments&, TaskRunner);
  std::string (*describe)();
};

template <class Input>
class TaskFor final : public Task {
 public:
  using Report = decltype(std::declval<const Input>().run(std::declval<const Context&>()));
  static constexpr bool reports = !std::is_void_v<Report>;

  static Napi::Value call(Arguments& args, TaskRunner runner) {
    TaskFor task;
    read(args, task.input_);
    return runner(task);
  }

  static std::string describe(const std::string& dtypes) {
    std::string text = R"({"dtypes":[)" + dtypes + R"(],"input":)" + Codec<Input>::describe();
    if constexpr (reports) text += R"(,"report":)" + Codec<Report>::describe();
    return text + "}";
  }

  void run(const Context& ctx) override {
    if constexpr (reports) {
      report_.emplace(input_.run(ctx));
    } else {
      input_.run(ctx);
    }
  }
  Napi::Value report(Napi::Env env) override {
    if constexpr (reports) return write(env, report_);
    return env.Undefined();
  }
  std::shared_ptr<Task> move_to_heap() override { return std::make_shared<TaskFor>(std::move(*this)); }
  bool leaves_an_object() const override {
    return requires(Report* report) { report->handle; };
  }

 private:
  Input input_{};
  std::optional<std::conditional_t<reports, Report, bool>> report_;
};

template <class Input>
constexpr Operation operation(const char* name) {
  return {name, TaskFor<Input>::call, [] { return TaskFor<Input>::describe(""); }};
}

/// One with a form for each of the scalars, between which its first argument chooses.
template <template <class> class Input, Scalar First, Scalar... Others>
constexpr Operation operation(const char* name) {
  const auto call = [](Arguments& args, TaskRunner runner) {
    constexpr std::array dtypes{dtype_of<First>, dtype_of<Others>...};
    constexpr std::array forms{TaskFor<Input<First>>::call, TaskFor<Input<Others>>::call...};
    const auto found = std::ranges::find(dtypes, Codec<DType>::read(args.next()));
    require(found != dtypes.end());
    return forms[found - dtypes.begin()](args, runner);
  };
  const auto describe = [] {
    return TaskFor<Input<First>>::describe(
        (quoted(name_of(dtype_of<First>)) + ... + ("," + quoted(name_of(dtype_of<Others>)))));
  };
  return {name, call, describe};
}

/// The same for real and complex doubles.
template <template <class> class Input>
constexpr Operation operation(const char* name) {
  return operation<Input, double, Complex>(name);
}

std::span<const Operation> dense_operations();
std::span<const Operation> symmetric_operations();
std::span<const Operation> general_operations();
std::span<const Operation> pencil_operations();
std::span<const Operation> function_operations();
std::span<const Operation> svd_operations();
std::span<const Operation> generalized_operations();
std::span<const Operation> solve_operations();
std::span<const Operation> sparse_solve_operations();
std::span<const Operation> least_squares_operations();
std::span<const Operation> truncated_operations();
std::span<const Operation> low_rank_operations();
std::span<const Operation> pseudospectrum_operations();
std::span<const Operation> sparse_product_operations();
std::span<const Operation> iterative_operations();
std::span<const Operation> io_operations();
std::span<const Operation> batch_operations();

}  // namespace eigenworks::binding
