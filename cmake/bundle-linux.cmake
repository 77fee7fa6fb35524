# glibc's prebuild and musl's share a folder, so each keeps its libraries in one of its own.
set(libraries ${EIGENWORKS_LIBRARY_FOLDER})
set_target_properties(addon PROPERTIES INSTALL_RPATH $ORIGIN/${libraries} BUILD_WITH_INSTALL_RPATH ON)
# nodelete: our threads outlive the worker that loaded us. Old dtags: $ORIGIN comes before LD_LIBRARY_PATH.
target_link_options(addon PRIVATE LINKER:-z,nodelete LINKER:--disable-new-dtags
  LINKER:--version-script=${PROJECT_SOURCE_DIR}/native/binding/exports.map)

# It must start before the addon's other libraries: glibc goes by the flag, and musl by the order of linking.
add_library(preload SHARED native/core/preload/environment.cpp)
set_target_properties(preload PROPERTIES OUTPUT_NAME eigenworks-preload)
get_target_property(addon_libraries addon LINK_LIBRARIES)
set_target_properties(addon PROPERTIES LINK_LIBRARIES "preload;${addon_libraries}")
install(TARGETS preload LIBRARY DESTINATION ${libraries})
# Zig refuses this option, so scripts/build/portable.mjs sets the flag afterwards.
target_link_options(preload PRIVATE $<$<NOT:$<BOOL:${EIGENWORKS_PORTABLE}>>:LINKER:-z,initfirst>)

if(EIGENWORKS_PORTABLE)
  # scripts/build/portable.mjs points OpenBLAS to it.
  target_link_options(fortran PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/native/blas/fortran/versions.map)
  install(TARGETS fortran LIBRARY DESTINATION ${libraries})
  install(FILES ${wheel}/lib/libscipy_openblas.so DESTINATION ${libraries})
elseif(EIGENWORKS_OPENBLAS_DIR)
  file(GLOB bundled_libraries ${wheel}/lib/*.so*)
  install(FILES ${bundled_libraries} DESTINATION ${libraries})
endif()
if(EIGENWORKS_OPENBLAS_DIR AND libgomp)
  get_filename_component(libgomp ${libgomp} REALPATH)
  install(FILES ${libgomp} DESTINATION ${libraries} RENAME libgomp.so.1)
endif()
