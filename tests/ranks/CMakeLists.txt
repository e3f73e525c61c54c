find_program(BREZZA_MPIRUN mpirun)
if(NOT BREZZA_MPIRUN)
  return()
endif()

brezza_test(ranks_test SOURCES ranks_test.cpp)
target_compile_definitions(ranks_test PRIVATE BREZZA_PROGRAM="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/brezza"
                                              BREZZA_MPIRUN="${BREZZA_MPIRUN}")
set_tests_properties(ranks_test PROPERTIES PROCESSORS 2)
