// On Windows an addon names the program that it takes Node-API from, but node.exe is only one of its hosts.
#ifdef _WIN32

#include <windows.h>
// It needs the types of windows.h.
#include <delayimp.h>

namespace {

FARPROC WINAPI use_host_program(unsigned event, DelayLoadInfo* library) {
  if (event != dliNotePreLoadLibrary || _stricmp(library->szDll, "node.exe") != 0) return nullptr;
  // Our threads outlive the worker that loaded us, so our code must stay.
  HMODULE self = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     reinterpret_cast<LPCWSTR>(&use_host_program), &self);
  return reinterpret_cast<FARPROC>(GetModuleHandleW(nullptr));
}

}  // namespace

decltype(__pfnDliNotifyHook2) __pfnDliNotifyHook2 = use_host_program;

#endif
