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

if(BREZZA_PYTHON)
  # The system's own Python, whichever comes first on the PATH.
  find_program(Python_EXECUTABLE python3 HINTS /usr/bin)
  find_package(Python QUIET COMPONENTS Interpreter Development.Module)
  if(Python_FOUND)
    find_package(pybind11 CONFIG QUIET)
  endif()
  if(NOT pybind11_FOUND)
    brezza_leave_out(BREZZA_PYTHON "the Python package needs pybind11 and Python's headers")
  endif()
endif()

if(BREZZA_TESTS)
  find_package(Qt6 QUIET COMPONENTS Test)
  if(NOT Qt6_FOUND)
    brezza_leave_out(BREZZA_TESTS "the tests need Qt 6 Test")
  endif()
endif()
