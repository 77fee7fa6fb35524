#include "kernels/dispatch.hpp"

#ifdef __x86_64__
#include <cpuid.h>
#endif

#include <cstdlib>
#include <string>

#include "core/error.hpp"

namespace eigenworks::kernels {

extern const Table baseline_table;
#ifdef __x86_64__
extern const Table avx2_table;
extern const Table avx512_table;
#elif defined(__aarch64__)
extern const Table neon_table;
#endif

#ifdef __x86_64__
namespace {

bool has_all(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

/// Whether the processor has FMA and these `features` of cpuid's leaf 7, and the system saves these `registers`. It
/// asks the processor itself, because `__builtin_cpu_supports` always says no in some toolchains.
bool can_run(unsigned features, unsigned registers) {
  unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
  if (__get_cpuid(1, &eax, &ebx, &ecx, &edx) == 0 || !has_all(ecx, bit_OSXSAVE | bit_AVX | bit_FMA)) return false;
  asm volatile("xgetbv" : "=a"(eax), "=d"(edx) : "c"(0));
  return has_all(eax, registers) && __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) != 0 && has_all(ebx, features);
}

}  // namespace
#endif

std::vector<const Table*> supported() {
  std::vector<const Table*> tables{&baseline_table};
#ifdef __x86_64__
  constexpr unsigned ymm_registers = 0x06;
  if (can_run(bit_AVX2, ymm_registers)) tables.push_back(&avx2_table);
#ifndef EIGENWORKS_NO_AVX512
  constexpr unsigned zmm_registers = 0xe6;
  if (can_run(bit_AVX2 | bit_AVX512F | bit_AVX512DQ, zmm_registers)) tables.push_back(&avx512_table);
#endif
#elif defined(__aarch64__)
  tables.push_back(&neon_table);
#endif
  return tables;
}

const Table& choose() {
  const std::vector<const Table*> tables = supported();
  const char* forced = std::getenv("EIGENWORKS_SIMD");
  if (forced == nullptr || *forced == '\0') return *tables.back();
  std::string names;
  for (const Table* table : tables) {
    if (std::string(forced) == table->name) return *table;
    names += (names.empty() ? "" : ", ") + std::string(table->name);
  }
  throw Error("ERR_UNAVAILABLE",
              "EIGENWORKS_SIMD is '" + std::string(forced) + "', but this processor runs only: " + names + ".");
}

}  // namespace eigenworks::kernels
