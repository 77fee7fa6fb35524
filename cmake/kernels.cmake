# The one kernel source, built for vectors of `width` doubles in `registers` registers.
function(add_kernel_set name width registers)
  add_library(kernels_${name} OBJECT ${PROJECT_SOURCE_DIR}/native/kernels/simd/table.cpp
    ${PROJECT_SOURCE_DIR}/native/kernels/simd/single_table.cpp)
  target_compile_options(kernels_${name} PRIVATE -O2 -ffp-contract=fast -fno-tree-vectorize ${ARGN})
  # Clang's `flatten` inlines one level only. It also warns of pragmas on loops that it has optimized away.
  if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
    target_compile_options(kernels_${name} PRIVATE "SHELL:-mllvm -inline-threshold=100000" -Wno-pass-failed)
    # The product's tile needs all sixteen registers, and Clang's scheduler would spill it to start loads early.
    if(registers EQUAL 16)
      target_compile_options(kernels_${name} PRIVATE "SHELL:-mllvm -enable-misched=false")
    endif()
  endif()
  target_compile_definitions(kernels_${name} PRIVATE
    EIGENWORKS_SIMD_NAME="${name}" EIGENWORKS_SIMD_TABLE=${name}_table EIGENWORKS_SIMD_SINGLE_TABLE=${name}_single_table
    EIGENWORKS_SIMD_WIDTH=${width} EIGENWORKS_SIMD_REGISTERS=${registers})
endfunction()

add_kernel_set(baseline 2 16)
set(kernel_sets baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_kernel_set(avx2 4 16 -mavx2 -mfma)
  list(APPEND kernel_sets avx2)
  if(EIGENWORKS_SANITIZED)
    target_compile_options(kernels_avx2 PRIVATE -fno-sanitize=undefined)
  else()
    add_kernel_set(avx512 8 32 -mavx512f -mavx512dq -mfma)
    list(APPEND kernel_sets avx512)
  endif()
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  add_kernel_set(neon 2 32)
  list(APPEND kernel_sets neon)
endif()

add_library(kernels STATIC native/kernels/dispatch.cpp)
if(EIGENWORKS_SANITIZED)
  target_compile_definitions(kernels PRIVATE EIGENWORKS_NO_AVX512)
endif()
foreach(name IN LISTS kernel_sets)
  target_sources(kernels PRIVATE $<TARGET_OBJECTS:kernels_${name}>)
endforeach()
