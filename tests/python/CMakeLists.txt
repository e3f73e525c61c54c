if(NOT BREZZA_PYTHON)
  return()
endif()

add_test(NAME python_test COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_package.py)
set_tests_properties(python_test PROPERTIES TIMEOUT 900
                     ENVIRONMENT "OMP_NUM_THREADS=1;PYTHONDONTWRITEBYTECODE=1;PYTHONPATH=${PROJECT_BINARY_DIR}/python")
