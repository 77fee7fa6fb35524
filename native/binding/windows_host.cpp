// On Windows an addon names the program that it takes Node-API from, but node.exe is only one of its hosts. So the
// addon has no such import, and fills in the pointers that its calls go through as it loads. Delay loading would do the
// same at each first call, but MinGW's helper for it loses floating-point arguments.
#ifdef _WIN32

#include <windows.h>

extern "C" {
#define NODE_API_FUNCTION(name) FARPROC __imp_##name;
#include "node_api_functions.inc"
#undef NODE_API_FUNCTION
}

namespace {

[[gnu::constructor]] void bind_to_host() {
  HMODULE host = GetModuleHandleW(nullptr);
  // A program that embeds Node has it in a library.
  if (GetProcAddress(host, "napi_create_object") == nullptr) host = GetModuleHandleW(L"libnode.dll");
#define NODE_API_FUNCTION(name) __imp_##name = GetProcAddress(host, #name);
#include "node_api_functions.inc"
#undef NODE_API_FUNCTION

  // Our threads outlive the worker that loaded us, so our code must stay.
  HMODULE self = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     reinterpret_cast<LPCWSTR>(&bind_to_host), &self);
}

}  // namespace

#endif
