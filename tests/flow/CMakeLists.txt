add_library(flow_test_support STATIC support.cpp twisted_mesh.cpp)
target_compile_options(flow_test_support PRIVATE -O0)
target_link_libraries(flow_test_support PUBLIC Brezza::solver)

foreach(name inviscid viscous mesh stepping)
  brezza_test(${name}_test SOURCES ${name}_test.cpp LIBRARIES flow_test_support)
endforeach()
