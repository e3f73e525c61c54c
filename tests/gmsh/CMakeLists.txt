brezza_test(gmsh_test SOURCES gmsh_test.cpp)
target_compile_definitions(gmsh_test PRIVATE GEOMETRY_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")

brezza_test(joining_test SOURCES joining_test.cpp LIBRARIES flow_test_support)
target_compile_definitions(joining_test PRIVATE GEOMETRY_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
