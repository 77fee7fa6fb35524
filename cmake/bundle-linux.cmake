set_target_properties(addon PROPERTIES INSTALL_RPATH $ORIGIN)
# nodelete: our threads outlive the worker that loaded us. Old dtags: $ORIGIN comes before LD_LIBRARY_PATH.
target_link_options(addon PRIVATE LINKER:-z,nodelete LINKER:--disable-new-dtags LINKER:--exclude-libs,ALL)

if(EIGENWORKS_OPENBLAS_DIR)
  file(GLOB bundled_libraries ${wheel}/lib/*.so*)
  install(FILES ${bundled_libraries} DESTINATION .)
  if(OpenMP_gomp_LIBRARY)
    get_filename_component(libgomp ${OpenMP_gomp_LIBRARY} REALPATH)
    install(FILES ${libgomp} DESTINATION . RENAME libgomp.so.1)
  endif()
endif()
