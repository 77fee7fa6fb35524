add_library(test_main STATIC harness.cpp)

# The AVX-512 shapes of every kernel, compiled for any processor, so that they are tested on machines without it.
add_kernel_set(wide 8 32 -Wno-psabi -O1)
add_executable(kernel_tests kernels_test.cpp ${PROJECT_SOURCE_DIR}/native/kernels/plain.cpp $<TARGET_OBJECTS:kernels_wide>)
target_link_libraries(kernel_tests PRIVATE kernels test_main)
add_test(NAME kernels COMMAND kernel_tests)

# A weak symbol in a kernel set is a function that the linker might hand to a processor that cannot run it.
list(REMOVE_ITEM kernel_sets baseline)
foreach(name IN LISTS kernel_sets)
  add_test(NAME ${name}_is_self_contained COMMAND ${CMAKE_NM} $<TARGET_OBJECTS:kernels_${name}> COMMAND_EXPAND_LISTS)
  set_tests_properties(${name}_is_self_contained PROPERTIES FAIL_REGULAR_EXPRESSION " [WT] ")
endforeach()

if(NOT EIGENWORKS_KERNELS_ONLY)
  file(GLOB stage_sources CONFIGURE_DEPENDS *_test.cpp)
  list(FILTER stage_sources EXCLUDE REGEX kernels_test)
  add_executable(stage_tests ${stage_sources})
  compile_by_folder(stage_tests)
  target_compile_options(stage_tests PRIVATE -O1)
  target_link_libraries(stage_tests PRIVATE algorithms test_main)

  # This one replaces glibc's malloc, so it cannot run under a sanitizer, which does the same.
  include(CheckCXXSymbolExists)
  check_cxx_symbol_exists(__GLIBC__ cstdlib HAS_GLIBC)
  if(HAS_GLIBC AND NOT CMAKE_CXX_FLAGS MATCHES sanitize AND NOT EIGENWORKS_SANITIZED)
    add_executable(allocation_tests allocations.cpp)
    target_compile_options(allocation_tests PRIVATE -O0)
    target_link_libraries(allocation_tests PRIVATE algorithms test_main)
    add_test(NAME allocations COMMAND allocation_tests)
    set_tests_properties(allocations PROPERTIES ENVIRONMENT OPENBLAS_NUM_THREADS=1)
  endif()

  # A program of its own, since the threads that other tests leave behind keep pages warm too.
  if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    add_executable(page_tests warm_pages.cpp)
    target_link_libraries(page_tests PRIVATE algorithms test_main)
    add_test(NAME pages COMMAND page_tests)
  endif()

  add_library(simulated_cuda MODULE simulated_cuda/runtime.cpp ${PROJECT_SOURCE_DIR}/native/gpu/cuda/library.cpp)
  set_target_properties(simulated_cuda PROPERTIES PREFIX "" SUFFIX .so LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_include_directories(simulated_cuda PRIVATE simulated_cuda)

  if(CMAKE_JS_INC AND CMAKE_SYSTEM_NAME STREQUAL Linux)
    add_library(refusals MODULE refusals.cpp)
    set_target_properties(refusals PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_include_directories(refusals SYSTEM PRIVATE ${CMAKE_JS_INC})
    target_link_libraries(refusals PRIVATE ${CMAKE_DL_LIBS})
  endif()

  # For ThreadSanitizer, which cannot see into libgomp: core/ alone, without OpenMP, and so on plain threads.
  file(GLOB core_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/native/core/*.cpp
    ${PROJECT_SOURCE_DIR}/native/core/runtime/*.cpp)
  add_executable(thread_tests EXCLUDE_FROM_ALL core_test.cpp stress_test.cpp ${core_sources})
  compile_by_folder(thread_tests)
  target_link_libraries(thread_tests PRIVATE test_main Threads::Threads)

  add_test(NAME stages COMMAND stage_tests)
  add_test(NAME stages_on_baseline COMMAND stage_tests)
  set_tests_properties(stages PROPERTIES ENVIRONMENT "EIGENWORKS_THREADS=4;OPENBLAS_NUM_THREADS=1")
  set_tests_properties(stages_on_baseline PROPERTIES ENVIRONMENT "EIGENWORKS_SIMD=baseline;OPENBLAS_NUM_THREADS=1")
endif()
