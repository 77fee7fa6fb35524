# The one kernel source, built for vectors of `width` doubles in `registers` registers.
function(add_kernel_set name width registers)
  add_library(kernels_${name} OBJECT ${PROJECT_SOURCE_DIR}/native/kernels/simd/table.cpp)
  target_compile_options(kernels_${name} PRIVATE -O2 -ffp-contract=fast -fno-tree-vectorize ${ARGN})
  target_compile_definitions(kernels_${name} PRIVATE
    EIGENWORKS_SIMD_NAME="${name}" EIGENWORKS_SIMD_TABLE=${name}_table
    EIGENWORKS_SIMD_WIDTH=${width} EIGENWORKS_SIMD_REGISTERS=${registers})
endfunction()

add_kernel_set(baseline 2 16)
set(kernel_sets baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT EIGENWORKS_BASELINE_ONLY)
  add_kernel_set(avx2 4 16 -mavx2 -mfma)
  add_kernel_set(avx512 8 32 -mavx512f -mavx512dq -mfma)
  list(APPEND kernel_sets avx2 avx512)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  add_kernel_set(neon 2 32)
  list(APPEND kernel_sets neon)
endif()

add_library(kernels STATIC native/kernels/dispatch.cpp)
if(EIGENWORKS_BASELINE_ONLY)
  target_compile_definitions(kernels PRIVATE EIGENWORKS_BASELINE_ONLY)
endif()
foreach(name IN LISTS kernel_sets)
  target_sources(kernels PRIVATE $<TARGET_OBJECTS:kernels_${name}>)
endforeach()
