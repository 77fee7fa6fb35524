#pragma once

#include <napi.h>

#include <exception>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "binding/handle.hpp"
#include "core/memory.hpp"

namespace eigenworks::binding {

/// What a job returns besides the arrays that it was given to fill: scalars, and arrays whose size it had to discover.
class Report {
 public:
  using Field = std::variant<double, const char*, Buffer<double>, Matrix<double>, Matrix<Complex>, Handle>;

  void set(const char* name, Field&& value);
  void set_count(const char* name, Index value) { set(name, static_cast<double>(value)); }
  void set_indices(const char* name, std::span<const Index> indices) {
    Buffer<double> numbers(std::ssize(indices));
    std::ranges::copy(indices, numbers.begin());
    set(name, std::move(numbers));
  }
  /// A matrix travels in the report only if it was not computed in the array that JavaScript gave for it.
  template <Scalar T>
  void set_unless_in(const char* name, Matrix<T> A, View<T> storage) {
    if (!A.empty() && A.data != storage.data) set(name, std::move(A));
  }

  /// An object with a property per field, or undefined if there is none. Matrices become packed Float64Arrays.
  Napi::Value to_js(Napi::Env env) const;

 private:
  std::vector<std::pair<const char*, Field>> fields_;
};

/// The JavaScript form of a failure: an Error with `code` and `details`, which `lib` gives its public class.
Napi::Error to_js(Napi::Env env, const std::exception_ptr& failure);

}  // namespace eigenworks::binding
