brezza_test(released_test SOURCES released_test.cpp)
target_compile_definitions(released_test PRIVATE BREZZA_PROGRAM="$<TARGET_FILE:brezza>"
                                                 TEST_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
add_dependencies(released_test brezza)
