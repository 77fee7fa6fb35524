#include "binding/arguments.hpp"

#include "core/memory.hpp"

namespace eigenworks::binding {

bool Arguments::skip_undefined() {
  const bool undefined = info_[next_].IsUndefined();
  if (undefined) ++next_;
  return undefined;
}

Index Arguments::count() {
  const double x = number();
  if (!(x >= 0 && x < 0x1p31) || x != std::floor(x)) throw InvalidArgument("The addon expected a size.");
  return static_cast<Index>(x);
}

Triangle Arguments::triangle() {
  constexpr std::pair<std::string_view, Triangle> names[] = {
      {"both", Triangle::both}, {"lower", Triangle::lower}, {"upper", Triangle::upper}};
  return choice(names);
}

Subset Arguments::subset() {
  const Subset result{{count(), count()}, number(), number()};
  if (!(result.index.begin <= result.index.end && result.low <= result.high))
    throw InvalidArgument("The addon expected an ordered subset.");
  return result;
}

void* Arguments::array_at(std::size_t position, napi_typedarray_type type, Index length) const {
  napi_typedarray_type actual_type{};
  std::size_t actual_length = 0;
  void* data = nullptr;
  if (napi_get_typedarray_info(info_.Env(), info_[position], &actual_type, &actual_length, &data, nullptr, nullptr) !=
          napi_ok ||
      actual_type != type) {
    throw InvalidArgument("The addon expected a typed array of another type.");
  }
  if (std::cmp_not_equal(actual_length, length)) {
    throw Error("ERR_SHAPE", "An array was detached or resized while the arguments were being read.");
  }
  return length == 0 ? no_memory() : data;
}

void Arguments::prepare_output(void* memory, std::size_t bytes) { prefer_huge_pages(memory, bytes); }

}  // namespace eigenworks::binding
