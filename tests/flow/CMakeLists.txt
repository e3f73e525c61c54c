add_library(flow_test_support STATIC manufactured.cpp support.cpp twisted_mesh.cpp)
target_compile_options(flow_test_support PRIVATE -O0)
target_compile_definitions(flow_test_support PRIVATE CASES_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}/cases")
target_link_libraries(flow_test_support PUBLIC Brezza::solver)

foreach(name inviscid viscous mesh stepping contact front atmosphere sound warning real_fluid opening source steady)
  brezza_test(${name}_test SOURCES ${name}_test.cpp LIBRARIES flow_test_support)
endforeach()
