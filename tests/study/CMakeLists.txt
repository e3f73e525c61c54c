brezza_test(answers_test SOURCES answers_test.cpp)
brezza_test(sweep_test SOURCES sweep_test.cpp)
target_compile_definitions(sweep_test PRIVATE BREZZA_PROGRAM="$<TARGET_FILE:brezza>")
add_dependencies(sweep_test brezza)
