brezza_test(command_test SOURCES command_test.cpp)
target_compile_definitions(command_test PRIVATE BREZZA_PROGRAM="$<TARGET_FILE:brezza>"
                                                SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")
add_dependencies(command_test brezza)
