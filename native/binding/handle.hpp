#pragma once

#include <napi.h>

#include <any>

#include "core/scalar.hpp"

namespace eigenworks::binding {

/// A native object that JavaScript keeps until the garbage collector frees it. `bytes` tells the collector its weight.
struct Handle {
  std::any object;
  Index bytes;

  /// Marks our externals, so that no other is ever taken for one.
  static constexpr napi_type_tag tag{0x656967656e776f72, 0x6b732068616e646c};
};

}  // namespace eigenworks::binding
