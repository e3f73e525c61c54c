brezza_test(gmsh_test SOURCES gmsh_test.cpp)
target_compile_definitions(gmsh_test PRIVATE GEOMETRY_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
