# The linker signs the addon, and any later edit would break that, so it gets its final search path at once.
set_target_properties(addon PROPERTIES BUILD_WITH_INSTALL_RPATH ON BUILD_WITH_INSTALL_NAME_DIR ON)
target_link_options(addon PRIVATE LINKER:-undefined,dynamic_lookup LINKER:-dead_strip LINKER:-x
  LINKER:-rpath,@loader_path/lib)

# OpenBLAS finds its own dependencies by their places in the wheel, so those are kept.
if(EIGENWORKS_OPENBLAS_DIR)
  install(FILES ${wheel}/lib/libscipy_openblas.dylib DESTINATION lib)
endif()
if(EIGENWORKS_PORTABLE)
  target_link_options(fortran PRIVATE LINKER:-compatibility_version,6.0.0 LINKER:-current_version,6.0.0)
  # OpenBLAS takes nothing from the others, but will not load without files of their names.
  file(GLOB replaced RELATIVE ${wheel}/.dylibs ${wheel}/.dylibs/*)
  foreach(name IN LISTS replaced)
    install(FILES $<TARGET_FILE:fortran> DESTINATION .dylibs RENAME ${name})
  endforeach()
elseif(EIGENWORKS_OPENBLAS_DIR)
  install(DIRECTORY ${wheel}/.dylibs DESTINATION .)
endif()
