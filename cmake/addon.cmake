# The Node-API addon. Installing it fills one folder with everything that it loads.
file(GLOB_RECURSE binding_sources CONFIGURE_DEPENDS native/binding/*.cpp)
# Zig's linker for macOS makes no bundles, and a dynamic library loads as well.
if(APPLE)
  add_library(addon SHARED ${binding_sources})
else()
  add_library(addon MODULE ${binding_sources})
endif()
set_target_properties(addon PROPERTIES PREFIX "" OUTPUT_NAME eigenworks SUFFIX .node)
compile_by_folder(addon)
target_include_directories(addon SYSTEM PRIVATE ${CMAKE_JS_INC})
target_link_libraries(addon PRIVATE algorithms)
target_compile_definitions(addon PRIVATE
  NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_ADDON_API_DISABLE_DEPRECATED
  NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS NODE_API_NO_EXTERNAL_BUFFERS_ALLOWED)

install(TARGETS addon LIBRARY DESTINATION .)
if(EIGENWORKS_OPENBLAS_DIR)
  install(FILES ${bundled_licence} DESTINATION . RENAME LICENSES.txt)
endif()
if(EIGENWORKS_PORTABLE AND NOT WIN32)
  add_library(fortran SHARED native/blas/fortran/runtime.cpp)
  set_target_properties(fortran PROPERTIES OUTPUT_NAME eigenworks-fortran BUILD_WITH_INSTALL_NAME_DIR ON)
endif()
string(TOLOWER ${CMAKE_SYSTEM_NAME} system)
include(cmake/bundle-${system}.cmake)
