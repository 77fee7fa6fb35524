# MinGW only: the kernels are written on GCC's vector types.
# Node-API is bound late, to whichever program has loaded us; see native/binding/windows_host.cpp.
set(node_api ${CMAKE_CURRENT_BINARY_DIR}/libnode_api.a)
add_custom_command(OUTPUT ${node_api} COMMAND ${CMAKE_DLLTOOL} --input-def ${EIGENWORKS_NODE_API_DEF} --output-delaylib ${node_api})
add_custom_target(node_api DEPENDS ${node_api})
add_dependencies(addon node_api)
target_link_libraries(addon PRIVATE ${node_api})
target_link_options(addon PRIVATE -static -s)

file(GLOB bundled_libraries ${wheel}/lib/*.dll)
install(FILES ${bundled_libraries} DESTINATION .)
