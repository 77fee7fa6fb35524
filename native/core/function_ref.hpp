#pragma once

#include <concepts>
#include <type_traits>
#include <utility>

namespace eigenworks {

template <class Signature>
class FunctionRef;

/// A callable borrowed for the length of one call; unlike std::function, it never allocates.
template <class Result, class... Args>
class FunctionRef<Result(Args...)> {
 public:
  template <class F>
    requires(!std::same_as<F, FunctionRef> && std::invocable<const F&, Args...>)
  FunctionRef(const F& f)
      : target_(&f), call_([](const void* target, Args... args) -> Result {
          return (*static_cast<const F*>(target))(std::forward<Args>(args)...);
        }) {}

  Result operator()(Args... args) const { return call_(target_, std::forward<Args>(args)...); }

 private:
  const void* target_;
  Result (*call_)(const void*, Args...);
};

}  // namespace eigenworks
