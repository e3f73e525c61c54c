if(NOT BREZZA_CATALYST)
  return()
endif()

foreach(name script_test live_test)
  brezza_test(${name} SOURCES ${name}.cpp LIBRARIES brezza_catalyst)
  target_compile_definitions(${name} PRIVATE BREZZA_PROGRAM="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/brezza"
                                             TEST_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
endforeach()

add_executable(live_benchmark EXCLUDE_FROM_ALL live_benchmark.cpp)
target_compile_definitions(live_benchmark PRIVATE TEST_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(live_benchmark PRIVATE brezza_catalyst)
