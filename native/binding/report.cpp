#include "binding/report.hpp"

#include "core/entrywise.hpp"
#include "core/error.hpp"

namespace eigenworks::binding {
namespace {

Napi::Value convert(Napi::Env env, double x) { return Napi::Number::New(env, x); }
Napi::Value convert(Napi::Env env, const char* text) { return Napi::String::New(env, text); }

template <class T>
Napi::Value convert(Napi::Env env, View<T> A) {
  const View<double> reals = as_real(A);
  // JavaScript's constructor throws when memory runs out, where napi_create_arraybuffer would abort the process.
  const auto constructor = env.Global().Get("Float64Array").As<Napi::Function>();
  const Napi::Object object = constructor.New({Napi::Number::New(env, static_cast<double>(reals.rows * reals.cols))});
  auto array = object.As<Napi::Float64Array>();
  if (array.TypedArrayType() != napi_float64_array ||
      std::cmp_not_equal(array.ElementLength(), reals.rows * reals.cols)) {
    throw InvalidArgument("The global Float64Array has been replaced.");
  }
  prefer_huge_pages(array.Data(), array.ByteLength());
  copy(reals, View<double>{array.Data(), reals.rows, reals.cols, reals.rows});
  return array;
}

Napi::Value convert(Napi::Env env, const Buffer<double>& x) { return convert(env, as_column(x)); }

Napi::Value convert(Napi::Env env, const Handle& handle) {
  const auto release = [](Napi::Env owner, const Handle* kept) {
    std::int64_t total = 0;
    napi_adjust_external_memory(owner, -kept->bytes, &total);
    delete kept;
  };
  const auto external = Napi::External<Handle>::New(env, new Handle(handle), release);
  external.TypeTag(&Handle::tag);
  Napi::MemoryManagement::AdjustExternalMemory(env, handle.bytes);
  return external;
}

Napi::Error convert(Napi::Env env, const Error& error) {
  const Napi::Error result = Napi::Error::New(env, error.what());
  const Napi::Object details = Napi::Object::New(env);
  for (const auto& [name, value] : error.details()) details.Set(name, value);
  result.Value().Set("code", error.code());
  result.Value().Set("details", details);
  return result;
}

}  // namespace

void Report::set(const char* name, Field&& value) { fields_.emplace_back(name, std::move(value)); }

Napi::Value Report::to_js(Napi::Env env) const {
  if (fields_.empty()) return env.Undefined();
  const Napi::Object object = Napi::Object::New(env);
  for (const auto& [name, field] : fields_) {
    object.Set(name, std::visit([&](const auto& value) { return convert(env, value); }, field));
  }
  return object;
}

Napi::Error to_js(Napi::Env env, const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const Napi::Error& error) {
    return error;
  } catch (const Error& error) {
    return convert(env, error);
  } catch (const std::bad_alloc&) {
    return convert(env, TooLarge("There is not enough memory for this job's workspace. Use a smaller problem."));
  } catch (const std::exception& error) {
    return Napi::Error::New(env, error.what());
  }
}

}  // namespace eigenworks::binding
