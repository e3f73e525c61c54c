if(NOT BREZZA_GUI)
  return()
endif()

find_program(XVFB_RUN xvfb-run REQUIRED)

# One program, compiled as one file, holds all the suites: its first argument names one.
set(sources main.cpp setting_up_test.cpp running_test.cpp views_test.cpp lessons_test.cpp program_test.cpp
            new_user_test.cpp clarity_test.cpp)
add_executable(window_test ${sources})
set_target_properties(window_test PROPERTIES AUTOMOC ON UNITY_BUILD ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
target_compile_options(window_test PRIVATE -O0)
target_link_libraries(window_test PRIVATE brezza_window Qt6::Test)
add_dependencies(window_test brezza brezza-gui)
foreach(suite setting_up running views lessons program new_user clarity)
  add_test(NAME window_${suite} COMMAND ${XVFB_RUN} -a -s "-screen 0 1366x768x24" $<TARGET_FILE:window_test> ${suite})
  set_tests_properties(window_${suite} PROPERTIES TIMEOUT 900 RESOURCE_LOCK display
                       ENVIRONMENT "OMP_NUM_THREADS=1;QT_QPA_PLATFORM=xcb")
endforeach()

# Never built: it gives clang-tidy and editors a compile command for each file.
add_library(window_test_files OBJECT EXCLUDE_FROM_ALL ${sources})
target_link_libraries(window_test_files PRIVATE brezza_window Qt6::Test)
target_include_directories(window_test_files PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/window_test_autogen/include)

add_executable(window_benchmark EXCLUDE_FROM_ALL benchmark.cpp)
target_link_libraries(window_benchmark PRIVATE brezza_window)
add_dependencies(window_benchmark brezza)
