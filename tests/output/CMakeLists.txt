brezza_test(snapshot_test SOURCES snapshot_test.cpp)

brezza_test(run_test SOURCES run_test.cpp)
target_compile_definitions(run_test PRIVATE BREZZA_PROGRAM="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/brezza")

brezza_test(carrying_on_test SOURCES carrying_on_test.cpp)
