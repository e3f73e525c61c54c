if(NOT BREZZA_GUI)
  return()
endif()

find_package(Qt6 REQUIRED COMPONENTS Widgets OpenGLWidgets Charts)
find_package(ParaViewLibraries REQUIRED COMPONENTS
  CommonCore CommonDataModel CommonExecutionModel IOMovie IOOggTheora RenderingCore RenderingOpenGL2 sys)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
file(GLOB_RECURSE headers CONFIGURE_DEPENDS *.hpp)
list(FILTER sources EXCLUDE REGEX "^tools/")
add_library(brezza_window STATIC ${sources} ${headers})
target_link_libraries(brezza_window PUBLIC Brezza::solver brezza_catalyst Qt6::Widgets
                                    PRIVATE Qt6::OpenGLWidgets Qt6::Charts ParaViewLibraries::all)

# Qt's headers take longer to compile than our code, so each folder is compiled as one file, and only the
# scenes' geometry is optimised.
set_target_properties(brezza_window PROPERTIES AUTOMOC ON UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
target_compile_options(brezza_window PRIVATE $<$<CONFIG:Release>:-O0>)
foreach(source ${sources})
  get_filename_component(folder ${source} DIRECTORY)
  if(folder STREQUAL "scene")
    set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
  else()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endif()
endforeach()

# Never built: it gives clang-tidy and editors a compile command for each file.
add_library(brezza_window_files OBJECT EXCLUDE_FROM_ALL ${sources})
target_link_libraries(brezza_window_files PRIVATE $<TARGET_PROPERTY:brezza_window,LINK_LIBRARIES>)

add_executable(brezza-gui ${PROJECT_SOURCE_DIR}/app/window_main.cpp)
target_link_libraries(brezza-gui PRIVATE brezza_window)

add_executable(brezza-thumbnails EXCLUDE_FROM_ALL tools/thumbnails.cpp)
target_link_libraries(brezza-thumbnails PRIVATE brezza_window)
