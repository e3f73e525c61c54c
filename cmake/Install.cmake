# `cmake --install` takes the components `common` and `native`; a package takes `common` and `portable`.
include(CMakePackageConfigHelpers)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME common)

set(programs brezza)
if(TARGET brezza-gui)
  list(APPEND programs brezza-gui)
  install(FILES packaging/brezza.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
  install(FILES packaging/brezza.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
endif()
file(RELATIVE_PATH path_to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(${programs} PROPERTIES INSTALL_RPATH $ORIGIN/${path_to_library})
install(TARGETS ${programs})

# The library looks for share/brezza above itself.
install(DIRECTORY resources/ DESTINATION share/brezza PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/brezza)
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/brezza)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/brezza RENAME copyright)
foreach(program ${programs})
  install(FILES packaging/brezza.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 RENAME ${program}.1)
endforeach()

# The public headers are these and all that they include.
set(waiting solver/run.hpp solver/case/read_case.hpp solver/flow/sampling.hpp solver/output/results.hpp
            solver/diagnostics/derived_fields.hpp solver/base/mpi_start.hpp)
set(public_headers "")
while(waiting)
  list(POP_FRONT waiting header)
  if(NOT header IN_LIST public_headers)
    list(APPEND public_headers ${header})
    get_filename_component(folder ${header} DIRECTORY)
    install(FILES ${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/brezza/${folder})
    file(STRINGS ${header} includes REGEX "^#include \"")
    list(TRANSFORM includes REPLACE "^#include \"([^\"]+)\".*" "\\1")
    list(APPEND waiting ${includes})
  endif()
endwhile()

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Brezza)
set_target_properties(brezza_solver PROPERTIES EXPORT_NAME solver)
install(TARGETS brezza_solver EXPORT Brezza LIBRARY COMPONENT native NAMELINK_COMPONENT common
                                            INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/brezza)
install(EXPORT Brezza NAMESPACE Brezza:: FILE BrezzaConfig.cmake DESTINATION ${config_folder})
write_basic_package_version_file(${PROJECT_BINARY_DIR}/BrezzaConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/BrezzaConfigVersion.cmake DESTINATION ${config_folder})
