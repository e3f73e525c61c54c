brezza_test(snapshot_test SOURCES snapshot_test.cpp)

brezza_test(run_test SOURCES run_test.cpp)
target_compile_definitions(run_test PRIVATE BREZZA_PROGRAM="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/brezza")

brezza_test(carrying_on_test SOURCES carrying_on_test.cpp)
find_package(MPI REQUIRED COMPONENTS C)
brezza_test(library_test SOURCES library_test.cpp LIBRARIES MPI::MPI_C)
target_compile_definitions(library_test PRIVATE OMPI_SKIP_MPICXX)
