if(NOT BREZZA_CATALYST)
  return()
endif()

foreach(name script_test live_test)
  brezza_test(${name} SOURCES ${name}.cpp LIBRARIES brezza_catalyst)
  target_compile_definitions(${name} PRIVATE BREZZA_PROGRAM="$<TARGET_FILE:brezza>"
                                             TEST_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")
  add_dependencies(${name} brezza)
endforeach()
