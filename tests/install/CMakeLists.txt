add_test(NAME install_test COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh ${PROJECT_BINARY_DIR}
                                   "-DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}" "-DCMAKE_CXX_FLAGS=${CMAKE_CXX_FLAGS}")
set_tests_properties(install_test PROPERTIES TIMEOUT 600 ENVIRONMENT OMP_NUM_THREADS=1)

# Never built: it gives clang-tidy a compile command.
add_library(library_example OBJECT EXCLUDE_FROM_ALL example/main.cpp)
target_link_libraries(library_example PRIVATE Brezza::solver)
