# The program that each rank of a cluster runs.
find_package(MPI REQUIRED COMPONENTS CXX)
find_library(SCALAPACK_LIBRARY NAMES scalapack-openmpi scalapack REQUIRED)
# It runs on the system's OpenBLAS alone, as ScaLAPACK does. The bundled one prefixes only its public symbols, so in
# one program each library would call the other's insides.
find_package(PkgConfig REQUIRED)
pkg_check_modules(CLUSTER_OPENBLAS REQUIRED IMPORTED_TARGET openblas)

file(GLOB cluster_sources CONFIGURE_DEPENDS native/mpi/*.cpp)
add_executable(cluster EXCLUDE_FROM_ALL ${cluster_sources} ${blas_sources})
compile_by_folder(cluster)
set_target_properties(cluster PROPERTIES OUTPUT_NAME eigenworks-worker INSTALL_RPATH_USE_LINK_PATH ON)
target_compile_definitions(cluster PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
add_dependencies(cluster algorithms)
target_link_libraries(cluster PRIVATE $<TARGET_FILE:algorithms> kernels threads
  PkgConfig::CLUSTER_OPENBLAS ${SCALAPACK_LIBRARY} MPI::MPI_CXX)
install(TARGETS cluster DESTINATION . COMPONENT cluster EXCLUDE_FROM_ALL)
