add_executable(step_benchmark EXCLUDE_FROM_ALL step_benchmark.cpp)
target_compile_options(step_benchmark PRIVATE -O3 -march=native -ffp-contract=fast)
target_link_libraries(step_benchmark PRIVATE Brezza::solver)
