#include "gpu/open_device.hpp"

#ifndef _WIN32
#include <dlfcn.h>
#endif

#include "core/error.hpp"

namespace eigenworks {

namespace {

/// The library is never closed: the errors that it throws outlive its devices.
decltype(&eigenworks_open_device) find_entry([[maybe_unused]] const std::string& library) {
#ifdef _WIN32
  throw Unavailable("device: 'cuda' needs Linux.");
#elif defined(__linux__) && defined(_LIBCPP_VERSION)
  // Exceptions cannot pass between the CUDA library's libstdc++ and the libc++ inside a portable prebuild.
  throw Unavailable("A prebuilt addon cannot use the CUDA library. `npm run build:cuda` builds both on this machine.");
#else
  void* handle = dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* entry = handle == nullptr ? nullptr : dlsym(handle, "eigenworks_open_device");
  if (entry != nullptr) return reinterpret_cast<decltype(&eigenworks_open_device)>(entry);
  throw Unavailable(std::string("The CUDA library could not be loaded: ") + dlerror() +
                    ". Build it again with `npm run build:cuda`.");
#endif
}

}  // namespace

std::unique_ptr<Device> open_device(const std::string& library) {
  return std::unique_ptr<Device>(find_entry(library)());
}

}  // namespace eigenworks
