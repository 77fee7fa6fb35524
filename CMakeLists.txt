cmake_minimum_required(VERSION 3.18)
project(eigenworks LANGUAGES CXX)

set(EIGENWORKS_OPENBLAS_DIR OFF CACHE STRING "An unpacked scipy-openblas32 wheel; OFF for the system's OpenBLAS")
set(EIGENWORKS_ORDERINGS_DIR "" CACHE PATH "The sources of AMD and METIS, as scripts/build/sources.mjs unpacks them")
set(EIGENWORKS_LIBGOMP "" CACHE FILEPATH "GCC's OpenMP runtime, for a build with Clang")
set(EIGENWORKS_LIBRARY_FOLDER . CACHE STRING "Where the addon's libraries go on Linux, from its own folder")
option(EIGENWORKS_PORTABLE "Ship nothing that needs a system library beyond libc" OFF)
option(EIGENWORKS_TESTS "Build the native tests and benchmarks" OFF)
option(EIGENWORKS_CLUSTER "Offer the worker of eigenworks/cluster, which needs MPI and ScaLAPACK" OFF)
set(EIGENWORKS_CUDA_DIR OFF CACHE STRING "A CUDA toolkit, to offer the library for device: 'cuda'")
option(EIGENWORKS_KERNELS_ONLY "Build only what needs no BLAS, as for a cross-compiled kernel test" OFF)
option(EIGENWORKS_SANITIZED "Spare minutes of compiling with sanitizers: no AVX-512 kernels, no UBSan in AVX2" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

include(CheckCXXCompilerFlag)
# Only the kernels may fuse multiplications into additions: doubled precision depends on each rounding.
add_compile_options(-Wall -Wextra -fno-math-errno -ftree-vectorize -fopenmp-simd -ffp-contract=off)
# Complex products without the C99 detour for infinities, which checked input never holds. Division stays scaled.
check_cxx_compiler_flag(-fcx-fortran-rules HAS_FORTRAN_COMPLEX)
if(HAS_FORTRAN_COMPLEX)
  add_compile_options(-fcx-fortran-rules)
endif()
# cmake-js sets CMAKE_CXX_FLAGS, after which CMake would ignore CXXFLAGS.
if(CMAKE_JS_INC)
  separate_arguments(user_flags NATIVE_COMMAND "$ENV{CXXFLAGS}")
  add_compile_options(${user_flags})
endif()
include_directories(native)

# Each folder is one unit, which halves a clean build: most of a small file's time goes into its headers.
function(compile_by_folder target)
  # GCC takes the sources that a unit includes for headers, and warns of their unnamed namespaces.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    get_filename_component(folder ${source} ABSOLUTE)
    get_filename_component(folder ${folder} DIRECTORY)
    file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${folder})
    string(MAKE_C_IDENTIFIER ${folder} folder)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
endfunction()

include(cmake/kernels.cmake)

if(NOT EIGENWORKS_KERNELS_ONLY)
  include(cmake/threads.cmake)
  include(cmake/openblas.cmake)
  include(cmake/orderings.cmake)

  file(GLOB_RECURSE algorithm_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} native/*.cpp)
  list(FILTER algorithm_sources EXCLUDE REGEX "^native/(binding|blas|mpi|gpu/cuda|kernels|core/preload)/")
  add_library(algorithms STATIC ${algorithm_sources})
  target_link_libraries(algorithms PUBLIC kernels blas orderings threads ${CMAKE_DL_LIBS})
  compile_by_folder(algorithms)
  # A benchmark links its own team in this one's place.
  set_source_files_properties(native/core/runtime/team.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()

# cmake-js defines CMAKE_JS_INC.
if(CMAKE_JS_INC)
  include(cmake/addon.cmake)
endif()

if(EIGENWORKS_CLUSTER)
  include(cmake/cluster.cmake)
endif()
if(EIGENWORKS_CUDA_DIR)
  include(cmake/cuda.cmake)
endif()

if(EIGENWORKS_TESTS)
  enable_testing()
  add_subdirectory(test/native)
  if(NOT EIGENWORKS_KERNELS_ONLY)
    add_subdirectory(bench/native)
  endif()
endif()
