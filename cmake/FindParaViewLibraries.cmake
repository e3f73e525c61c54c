# Finds the VTK inside ParaView by name. ParaView's own package file would ask for Qt 5, Boost, NetCDF and more.
#
#   find_package(ParaViewLibraries COMPONENTS CommonCore RenderingOpenGL2 ...)
#
# gives a target ParaViewLibraries::NAME for each component, ParaViewLibraries::all for the components of the
# call, and ParaViewLibraries_VERSION.

if(NOT ParaViewLibraries_INCLUDE_DIR)
  set(candidates "")
  foreach(prefix ${CMAKE_PREFIX_PATH} ${CMAKE_SYSTEM_PREFIX_PATH})
    file(GLOB folders LIST_DIRECTORIES true "${prefix}/include/paraview-[0-9]*")
    list(SORT folders COMPARE NATURAL ORDER DESCENDING)
    list(APPEND candidates ${folders})
  endforeach()
  find_path(ParaViewLibraries_INCLUDE_DIR vtkObject.h PATHS ${candidates} NO_DEFAULT_PATH)
endif()

if(ParaViewLibraries_INCLUDE_DIR MATCHES "paraview-([0-9.]+)/?$")
  set(ParaViewLibraries_VERSION ${CMAKE_MATCH_1})
  if(ParaViewLibraries_FIND_COMPONENTS AND NOT TARGET ParaViewLibraries::all)
    add_library(ParaViewLibraries::all INTERFACE IMPORTED)
  endif()
  foreach(name ${ParaViewLibraries_FIND_COMPONENTS})
    find_library(ParaViewLibraries_${name}_LIBRARY vtk${name}-pv${ParaViewLibraries_VERSION})
    mark_as_advanced(ParaViewLibraries_${name}_LIBRARY)
    if(ParaViewLibraries_${name}_LIBRARY)
      set(ParaViewLibraries_${name}_FOUND TRUE)
      if(NOT TARGET ParaViewLibraries::${name})
        add_library(ParaViewLibraries::${name} UNKNOWN IMPORTED)
        set_target_properties(ParaViewLibraries::${name} PROPERTIES
          IMPORTED_LOCATION ${ParaViewLibraries_${name}_LIBRARY}
          INTERFACE_INCLUDE_DIRECTORIES ${ParaViewLibraries_INCLUDE_DIR})
      endif()
      target_link_libraries(ParaViewLibraries::all INTERFACE ParaViewLibraries::${name})
    endif()
  endforeach()
endif()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(ParaViewLibraries
  REQUIRED_VARS ParaViewLibraries_INCLUDE_DIR VERSION_VAR ParaViewLibraries_VERSION HANDLE_COMPONENTS)
