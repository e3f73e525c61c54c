brezza_test(includes_test SOURCES includes_test.cpp)
target_compile_definitions(includes_test PRIVATE SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")
