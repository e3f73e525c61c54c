if(NOT BREZZA_PYTHON)
  return()
endif()

set(package ${PROJECT_BINARY_DIR}/python/brezza)
pybind11_add_module(brezza_core MODULE NO_EXTRAS core.cpp)
set_target_properties(brezza_core PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
target_compile_options(brezza_core PRIVATE $<$<CONFIG:Release>:-O0>)  # it only passes calls on
target_link_libraries(brezza_core PRIVATE Brezza::solver)

file(GLOB sources CONFIGURE_DEPENDS brezza/*.py brezza/*.pyi brezza/py.typed)
file(MAKE_DIRECTORY ${package})
foreach(source ${sources})
  get_filename_component(name ${source} NAME)
  file(CREATE_LINK ${source} ${package}/${name} SYMBOLIC)
endforeach()

# Debian's Python looks here under both /usr and /usr/local.
set(BREZZA_PYTHON_FOLDER lib/python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR}/dist-packages
    CACHE STRING "Where the Python package is installed, within the prefix")
file(RELATIVE_PATH path_to_library ${CMAKE_INSTALL_PREFIX}/${BREZZA_PYTHON_FOLDER}/brezza ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(brezza_core PROPERTIES INSTALL_RPATH $ORIGIN/${path_to_library})
install(TARGETS brezza_core LIBRARY DESTINATION ${BREZZA_PYTHON_FOLDER}/brezza COMPONENT common)
install(FILES ${sources} DESTINATION ${BREZZA_PYTHON_FOLDER}/brezza COMPONENT common)
