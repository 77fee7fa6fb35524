#pragma once

// How each type of field crosses the border: `read` takes it from a call's arguments, `write` makes its JavaScript
// value, and `describe` gives its type as JSON, from which lib/runtime/operations.ts is generated.

#include <napi.h>

#include <any>
#include <string>

#include "binding/fields.hpp"

namespace eigenworks::binding {

/// A call's arguments, in order. A record arrives as its fields, one after another, because reading a property through
/// Node-API costs as much as a small eigenproblem's flops.
class Arguments {
 public:
  explicit Arguments(const Napi::CallbackInfo& info) : info_(info) {}
  Napi::Value next() { return info_[next_++]; }

 private:
  const Napi::CallbackInfo& info_;
  std::size_t next_ = 0;
};

/// An integer in [0, 2³¹).
Index to_count(Napi::Value value);
/// The memory and the length of a typed array of this type.
std::pair<void*, Index> to_array(Napi::Value value, napi_typedarray_type type);
template <std::floating_point R>
Napi::Value packed_array(Napi::Env env, View<const R> A);
const std::any& to_kept_object(Napi::Value value);
Napi::Value keep_object(Napi::Env env, std::any object, Index bytes);
std::string quoted(const char* word);
std::string describe_choices(const char* type, std::span<const char* const> words);
std::string describe_record(const char* type, std::span<const std::pair<const char*, std::string>> fields);

template <class X>
struct Codec;

template <class X>
void read(Arguments& args, X& field) {
  if constexpr (Record<X>) {
    for_each_field(field, [&](const char*, auto& member) { read(args, member); });
  } else {
    field = Codec<X>::read(args.next());
  }
}

template <class X>
Napi::Value write(Napi::Env env, X& field) {
  return Codec<X>::write(env, field);
}

template <class X>
std::string describe(const X&) {
  return Codec<X>::describe();
}

template <>
struct Codec<bool> {
  static bool read(Napi::Value value) { return value.As<Napi::Boolean>(); }
  static Napi::Value write(Napi::Env env, bool x) { return Napi::Boolean::New(env, x); }
  static std::string describe() { return R"("boolean")"; }
};

template <>
struct Codec<double> {
  static double read(Napi::Value value) { return value.As<Napi::Number>(); }
  static Napi::Value write(Napi::Env env, double x) { return Napi::Number::New(env, x); }
  static std::string describe() { return R"("number")"; }
};

template <>
struct Codec<Index> : Codec<double> {
  static Index read(Napi::Value value) { return to_count(value); }
};

template <>
struct Codec<std::string> {
  static std::string read(Napi::Value value) { return value.As<Napi::String>(); }
  static std::string describe() { return R"("string")"; }
};

/// It arrives as its place among the words, and leaves as its word.
template <Choice Enum>
struct Codec<Enum> {
  static constexpr auto all = choices_of(Enum{});
  static Enum read(Napi::Value value) {
    const Index place = to_count(value);
    require(place < std::ssize(all.words));
    return static_cast<Enum>(place);
  }
  static Napi::Value write(Napi::Env env, Enum x) { return Napi::String::New(env, name_of(x)); }
  static std::string describe() { return describe_choices(all.type, all.words); }
};

template <class T>
struct Codec<Array<T>> {
  static constexpr bool holds_indices = std::integral<T>;
  static constexpr napi_typedarray_type of_reals = is_single<T> ? napi_float32_array : napi_float64_array;
  static Array<T> read(Napi::Value value) {
    const auto [data, length] = to_array(value, holds_indices ? napi_int32_array : of_reals);
    return {static_cast<T*>(data), length};
  }
  static std::string describe() { return holds_indices ? R"("Int32Array")" : R"("Reals")"; }
};

template <>
struct Codec<Array<const char>> {
  static Array<const char> read(Napi::Value value) {
    const auto [data, length] = to_array(value, napi_uint8_array);
    return {static_cast<const char*>(data), length};
  }
  static std::string describe() { return R"("Uint8Array")"; }
};

template <Scalar T>
struct Codec<Matrix<T>> {
  static Napi::Value write(Napi::Env env, View<T> A) { return packed_array<Real<T>>(env, as_real(A)); }
  static std::string describe() { return is_single<T> ? R"("Float32Array")" : R"("Float64Array")"; }
};

template <>
struct Codec<Buffer<double>> : Codec<Matrix<double>> {
  static Napi::Value write(Napi::Env env, std::span<double> x) { return packed_array<double>(env, as_column(x)); }
};

template <class Object>
struct Codec<Handle<Object>> {
  using Pointer = std::shared_ptr<const Object>;
  static Handle<Object> read(Napi::Value value) {
    if (const auto* object = std::any_cast<Pointer>(&to_kept_object(value))) return {*object};
    throw InvalidArgument("The addon expected a handle of another kind.");
  }
  static Napi::Value write(Napi::Env env, const Handle<Object>& handle) {
    return keep_object(env, handle.object, handle.bytes);
  }
  static std::string describe() { return R"("object")"; }
};

template <class X>
struct Codec<std::optional<X>> {
  static std::optional<X> read(Napi::Value value) {
    return value.IsUndefined() ? std::nullopt : std::optional(Codec<X>::read(value));
  }
  static Napi::Value write(Napi::Env env, std::optional<X>& x) { return x ? Codec<X>::write(env, *x) : Napi::Value(); }
  static std::string describe() { return R"({"optional":)" + Codec<X>::describe() + "}"; }
};

template <class X>
struct Codec<std::vector<X>> {
  static std::vector<X> read(Napi::Value value) {
    const auto list = value.As<Napi::Array>();
    std::vector<X> items(list.Length());
    for (std::uint32_t k = 0; k < items.size(); ++k) items[k] = Codec<X>::read(list.Get(k));
    return items;
  }
  static std::string describe() { return R"({"list":)" + Codec<X>::describe() + "}"; }
};

/// A record with a `name` is a type of its own in TypeScript.
template <Record X>
struct Codec<X> {
  static Napi::Value write(Napi::Env env, X& record) {
    const Napi::Object object = Napi::Object::New(env);
    for_each_field(record, [&](const char* name, auto& member) {
      if (const Napi::Value value = binding::write(env, member); !value.IsEmpty()) object.Set(name, value);
    });
    return object;
  }
  static std::string describe() {
    std::vector<std::pair<const char*, std::string>> fields;
    X record{};
    for_each_field(record,
                   [&](const char* name, auto& member) { fields.emplace_back(name, binding::describe(member)); });
    if constexpr (requires { std::string_view(X::name); }) return describe_record(X::name, fields);
    return describe_record("", fields);
  }
};

}  // namespace eigenworks::binding
