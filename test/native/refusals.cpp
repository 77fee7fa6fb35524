// Refuses the addon memory and threads on demand. A test preloads this library, so that it stands in front of the C
// library, and also opens it as a module to control it. Calls from other code pass through.
#include <dlfcn.h>
#include <link.h>
#include <node_api.h>
#include <pthread.h>
#include <sys/mman.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <new>
#include <string_view>

#define EXPORTED [[gnu::visibility("default")]]

namespace {

std::atomic<std::uintptr_t> code_begin{0};
std::atomic<std::uintptr_t> code_end{0};
std::atomic<std::int64_t> requests{0};
std::atomic<std::int64_t> first_refused{0};
std::atomic<std::int64_t> end_refused{0};

bool refuses(const void* caller) {
  const auto address = reinterpret_cast<std::uintptr_t>(caller);
  if (address < code_begin || address >= code_end) return false;
  const std::int64_t number = requests++;
  if (number < first_refused || number >= end_refused) return false;
  errno = ENOMEM;
  return true;
}

template <class Function>
Function* original(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

int find_addon(dl_phdr_info* library, std::size_t, void*) {
  const std::string_view path = library->dlpi_name;
  if (!path.ends_with("/eigenworks.node") && !path.ends_with("/node.napi.node")) return 0;
  for (int k = 0; k < library->dlpi_phnum; ++k) {
    const auto& segment = library->dlpi_phdr[k];
    if (segment.p_type != PT_LOAD || (segment.p_flags & PF_X) == 0) continue;
    code_begin = library->dlpi_addr + segment.p_vaddr;
    code_end = code_begin + segment.p_memsz;
  }
  return 1;
}

/// refuse(first, count): numbers the addon's requests from now on, and refuses those in that run. Returns how many
/// there have been since the last call.
napi_value refuse(napi_env env, napi_callback_info info) {
  std::size_t given = 2;
  napi_value arguments[2];
  std::int64_t first = 0;
  std::int64_t count = 0;
  napi_get_cb_info(env, info, &given, arguments, nullptr, nullptr);
  napi_get_value_int64(env, arguments[0], &first);
  napi_get_value_int64(env, arguments[1], &count);
  dl_iterate_phdr(find_addon, nullptr);
  first_refused = first;
  end_refused = first + count;
  napi_value result = nullptr;
  napi_create_int64(env, requests.exchange(0), &result);
  return result;
}

}  // namespace

extern "C" {

EXPORTED void* malloc(std::size_t bytes) noexcept {
  static auto* const next = original<void*(std::size_t)>("malloc");
  return refuses(__builtin_return_address(0)) ? nullptr : next(bytes);
}

EXPORTED void* mmap(void* address, std::size_t bytes, int protection, int flags, int file, off_t offset) noexcept {
  static auto* const next = original<void*(void*, std::size_t, int, int, int, off_t)>("mmap");
  return refuses(__builtin_return_address(0)) ? MAP_FAILED : next(address, bytes, protection, flags, file, offset);
}

EXPORTED int pthread_create(pthread_t* thread, const pthread_attr_t* attributes, void* (*run)(void*),
                            void* argument) noexcept {
  static auto* const next = original<int(pthread_t*, const pthread_attr_t*, void* (*)(void*), void*)>("pthread_create");
  return refuses(__builtin_return_address(0)) ? EAGAIN : next(thread, attributes, run, argument);
}

EXPORTED napi_value napi_register_module_v1(napi_env env, napi_value) {
  napi_value function = nullptr;
  napi_create_function(env, "refuse", NAPI_AUTO_LENGTH, refuse, nullptr, &function);
  return function;
}
}

// The C++ library's own `delete` frees what these return.
EXPORTED void* operator new(std::size_t bytes) {
  if (void* memory = refuses(__builtin_return_address(0)) ? nullptr : std::malloc(bytes)) return memory;
  throw std::bad_alloc();
}

EXPORTED void* operator new(std::size_t bytes, std::align_val_t alignment) {
  void* memory = nullptr;
  if (refuses(__builtin_return_address(0)) || posix_memalign(&memory, static_cast<std::size_t>(alignment), bytes) != 0)
    throw std::bad_alloc();
  return memory;
}
