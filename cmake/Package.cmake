# The Debian package. CPack first builds the portable solver libraries, so the package runs on any processor
# whichever one the build tree was compiled for.
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME brezza)
set(CPACK_PACKAGE_CONTACT "The Brezza project")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_PACKAGE_DESCRIPTION
  "Brezza solves the compressible Navier-Stokes equations at any Mach number,
for ideal and real gases, with an adaptive implicit-explicit discontinuous
Galerkin method.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_COMMANDS "\"${CMAKE_COMMAND}\" --build \"${PROJECT_BINARY_DIR}\" --target all brezza_portable")
set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR} Brezza common / ${PROJECT_BINARY_DIR} Brezza portable /)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/packaging/triggers)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gmsh, ffmpeg, openmpi-bin, libhypre-dev")

# What is loaded or started at run time, which dpkg-shlibdeps cannot see.
set(depends "")
if(BREZZA_GUI)
  list(APPEND depends qt6-qpa-plugins libgl1-mesa-dri libglx-mesa0 fonts-dejavu-core)
endif()
if(BREZZA_CATALYST)
  list(APPEND depends paraview python3-paraview libqt5svg5 libgl1-mesa-dri xvfb xauth python3-pandas)
endif()
if(BREZZA_PYTHON)
  list(APPEND depends python3-numpy)
endif()
list(REMOVE_DUPLICATES depends)
list(JOIN depends ", " CPACK_DEBIAN_PACKAGE_DEPENDS)

include(CPack)
