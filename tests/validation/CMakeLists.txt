# Debian's numpy belongs to Debian's interpreter, which may not be the first on the path.
find_program(BREZZA_INTERPRETER python3 HINTS /usr/bin REQUIRED)
set(program ${PROJECT_BINARY_DIR}/bin/brezza)
add_test(NAME validation COMMAND ${BREZZA_INTERPRETER} -B ${CMAKE_CURRENT_SOURCE_DIR}/validate.py --quick --program ${program})
add_test(NAME examples COMMAND ${BREZZA_INTERPRETER} -B ${CMAKE_CURRENT_SOURCE_DIR}/run_examples.py ${program})
set_tests_properties(validation examples PROPERTIES TIMEOUT 1800)
