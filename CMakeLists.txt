cmake_minimum_required(VERSION 3.25)
project(Brezza VERSION 1.0.0 DESCRIPTION "Flow solver for slow, hot and non-ideal gases" LANGUAGES C CXX)

option(BREZZA_GUI "Build the window (needs Qt 6 and ParaView's VTK)" ON)
option(BREZZA_CATALYST "Test and package Catalyst (needs ParaView)" ON)
option(BREZZA_PYTHON "Build the Python package (needs pybind11)" ON)
option(BREZZA_TESTS "Build the tests (needs Qt Test)" ON)
option(BREZZA_WERROR "Treat warnings as errors" OFF)
set(BREZZA_ARCHITECTURE native CACHE STRING "The solver's -march; empty for the compiler's default")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)

include(GNUInstallDirs)
include(OptionalParts)

add_compile_options(-Wall -Wextra $<$<BOOL:${BREZZA_WERROR}>:-Werror>)

# The build tree has the layout of an installation, so programs find their resources in one way.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/resources ${PROJECT_BINARY_DIR}/share/brezza SYMBOLIC)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/doc/brezza)
foreach(part README.md docs)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${part} ${PROJECT_BINARY_DIR}/share/doc/brezza/${part} SYMBOLIC)
endforeach()

add_subdirectory(solver)
add_subdirectory(catalyst)
add_subdirectory(gui)
add_subdirectory(app)
add_subdirectory(python)

if(BREZZA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(Install)
include(Package)
