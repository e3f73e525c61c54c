# Leaves out the parts whose libraries are missing. The options keep their cached values, so a part comes back
# once its libraries are installed.

macro(brezza_leave_out part reason)
  message(WARNING "Building with ${part}=OFF: ${reason}")
  set(${part} OFF)
endmacro()

if(BREZZA_GUI)
  find_package(Qt6 QUIET COMPONENTS Widgets OpenGLWidgets Charts)
  find_package(ParaViewLibraries QUIET)
  if(NOT Qt6_FOUND OR NOT ParaViewLibraries_FOUND)
    brezza_leave_out(BREZZA_GUI "the window needs Qt 6 with Qt Charts, and ParaView's headers")
  endif()
endif()

if(BREZZA_CATALYST)
  find_program(PVBATCH_PROGRAM pvbatch)
  if(NOT PVBATCH_PROGRAM)
    brezza_leave_out(BREZZA_CATALYST "ParaView's pvbatch was not found")
  endif()
endif()

if(BREZZA_TESTS)
  find_package(Qt6 QUIET COMPONENTS Test)
  if(NOT Qt6_FOUND)
    brezza_leave_out(BREZZA_TESTS "the tests need Qt 6 Test")
  endif()
endif()
