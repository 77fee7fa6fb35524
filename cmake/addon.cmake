# The Node-API addon. Installing it fills one folder with everything that it loads.
file(GLOB binding_sources CONFIGURE_DEPENDS native/binding/*.cpp)
add_library(addon MODULE ${binding_sources} ${CMAKE_JS_SRC})
set_target_properties(addon PROPERTIES PREFIX "" OUTPUT_NAME eigenworks SUFFIX .node)
target_include_directories(addon SYSTEM PRIVATE ${CMAKE_JS_INC})
target_link_libraries(addon PRIVATE algorithms ${CMAKE_JS_LIB})
target_compile_definitions(addon PRIVATE
  NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_ADDON_API_DISABLE_DEPRECATED
  NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS NODE_API_NO_EXTERNAL_BUFFERS_ALLOWED)

if(APPLE)
  set_target_properties(addon PROPERTIES INSTALL_RPATH @loader_path)
  target_link_options(addon PRIVATE -undefined dynamic_lookup)
else()
  set_target_properties(addon PROPERTIES INSTALL_RPATH $ORIGIN)
  # nodelete: our threads outlive the worker that loaded us. Old dtags: $ORIGIN comes before LD_LIBRARY_PATH.
  target_link_options(addon PRIVATE LINKER:-z,nodelete LINKER:--disable-new-dtags LINKER:--exclude-libs,ALL)
endif()

install(TARGETS addon LIBRARY DESTINATION .)
if(EIGENWORKS_OPENBLAS_DIR)
  install(FILES ${bundled_libraries} DESTINATION .)
  install(FILES ${bundled_licence} DESTINATION . RENAME LICENSES.txt)
  if(OpenMP_gomp_LIBRARY)
    get_filename_component(libgomp ${OpenMP_gomp_LIBRARY} REALPATH)
    install(FILES ${libgomp} DESTINATION . RENAME libgomp.so.1)
  endif()
endif()
