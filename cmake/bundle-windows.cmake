# The list of functions that native/binding/windows_host.cpp looks up.
file(STRINGS ${EIGENWORKS_NODE_API_DEF} functions REGEX "^(napi|node_api)_")
list(TRANSFORM functions REPLACE ".+" "NODE_API_FUNCTION(\\0)\n")
list(JOIN functions "" functions)
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/generated/node_api_functions.inc CONTENT "${functions}")
target_include_directories(addon PRIVATE ${PROJECT_BINARY_DIR}/generated)
target_compile_definitions(addon PRIVATE BUILDING_NODE_EXTENSION)
set_source_files_properties(native/binding/windows_host.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB bundled_libraries ${wheel}/lib/*.dll)
install(FILES ${bundled_libraries} DESTINATION .)
