brezza_test(gas_law_test SOURCES gas_law_test.cpp)

brezza_test(reference_test SOURCES reference_test.cpp)
target_compile_definitions(reference_test PRIVATE PUBLISHED_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}/published")

brezza_test(fluid_file_test SOURCES fluid_file_test.cpp)
target_compile_definitions(fluid_file_test PRIVATE BREZZA_PROGRAM="$<TARGET_FILE:brezza>")
add_dependencies(fluid_file_test brezza)
