#include "binding/codec.hpp"

#include "core/entrywise.hpp"
#include "core/pages.hpp"

namespace eigenworks::binding {
namespace {

struct KeptObject {
  std::any object;
  Index bytes;

  /// Marks our externals, so that no other is ever taken for one.
  static constexpr napi_type_tag tag{0x656967656e776f72, 0x6b732068616e646c};
};

}  // namespace

std::string quoted(const char* word) { return std::string("\"") + word + "\""; }

Index to_count(Napi::Value value) {
  const double x = value.As<Napi::Number>();
  if (!(x >= 0 && x <= std::numeric_limits<std::int32_t>::max()) || x != std::floor(x))
    throw InvalidArgument("The addon expected a size.");
  return static_cast<Index>(x);
}

std::pair<void*, Index> to_array(Napi::Value value, napi_typedarray_type type) {
  napi_typedarray_type actual{};
  std::size_t length = 0;
  void* data = nullptr;
  if (napi_get_typedarray_info(value.Env(), value, &actual, &length, &data, nullptr, nullptr) != napi_ok ||
      actual != type)
    throw InvalidArgument("The addon expected a typed array of another type.");
  return {length == 0 ? no_memory() : data, static_cast<Index>(length)};
}

template <std::floating_point R>
Napi::Value packed_array(Napi::Env env, View<const R> A) {
  const std::string name = is_single<R> ? "Float32Array" : "Float64Array";
  // JavaScript's constructor throws when memory runs out, where napi_create_arraybuffer would abort the process.
  const auto constructor = env.Global().Get(name).template As<Napi::Function>();
  const Napi::Object object = constructor.New({Napi::Number::New(env, static_cast<double>(A.rows * A.cols))});
  auto array = object.As<Napi::TypedArrayOf<R>>();
  if (array.TypedArrayType() != Codec<Array<R>>::of_reals || std::cmp_not_equal(array.ElementLength(), A.rows * A.cols))
    throw InvalidArgument("The global " + name + " has been replaced.");
  prefer_huge_pages(array.Data(), array.ByteLength());
  copy(A, View<R>{array.Data(), A.rows, A.cols, A.rows});
  return array;
}
template Napi::Value packed_array(Napi::Env, View<const double>);
template Napi::Value packed_array(Napi::Env, View<const float>);

const std::any& to_kept_object(Napi::Value value) {
  const auto external = value.As<Napi::External<KeptObject>>();
  if (!external.IsExternal() || !external.CheckTypeTag(&KeptObject::tag))
    throw InvalidArgument("The addon expected a handle.");
  return external.Data()->object;
}

Napi::Value keep_object(Napi::Env env, std::any object, Index bytes) {
  const auto release = [](Napi::Env owner, const KeptObject* kept) {
    std::int64_t total = 0;
    napi_adjust_external_memory(owner, -kept->bytes, &total);
    delete kept;
  };
  const auto external = Napi::External<KeptObject>::New(env, new KeptObject{std::move(object), bytes}, release);
  external.TypeTag(&KeptObject::tag);
  Napi::MemoryManagement::AdjustExternalMemory(env, bytes);
  return external;
}

std::string describe_choices(const char* type, std::span<const char* const> words) {
  std::string list;
  for (const char* word : words) list += (list.empty() ? "" : ",") + quoted(word);
  return R"({"name":)" + quoted(type) + R"(,"words":[)" + list + "]}";
}

std::string describe_record(const char* type, std::span<const std::pair<const char*, std::string>> fields) {
  std::string list;
  for (const auto& [name, description] : fields) list += (list.empty() ? "" : ",") + quoted(name) + ":" + description;
  return R"({"name":)" + quoted(type) + R"(,"fields":{)" + list + "}}";
}

}  // namespace eigenworks::binding
