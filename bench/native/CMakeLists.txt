foreach(name kernel_bench deflation_bench preprocess_bench serial_bench)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE algorithms)
endforeach()
