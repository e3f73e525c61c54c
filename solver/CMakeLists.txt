find_package(OpenMP REQUIRED COMPONENTS CXX)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS C CXX)  # SUNDIALS 7 names the second
find_package(SUNDIALS CONFIG REQUIRED COMPONENTS arkode kinsol)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(tomlplusplus REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)

# These come without a CMake package.
function(brezza_find_library name header)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${name} REQUIRED)
  target_include_directories(brezza_dependencies SYSTEM INTERFACE ${${name}_INCLUDE_DIR})
  target_link_libraries(brezza_dependencies INTERFACE ${${name}_LIBRARY})
endfunction()

add_library(brezza_dependencies INTERFACE)
target_compile_definitions(brezza_dependencies INTERFACE OMPI_SKIP_MPICXX EIGEN_DONT_PARALLELIZE
                                                         BREZZA_VERSION="${PROJECT_VERSION}")
target_link_libraries(brezza_dependencies INTERFACE
  OpenMP::OpenMP_CXX MPI::MPI_C SUNDIALS::arkode SUNDIALS::kinsol Eigen3::Eigen tomlplusplus::tomlplusplus
  nlohmann_json::nlohmann_json pugixml::pugixml)
brezza_find_library(deflate libdeflate.h)
brezza_find_library(muparser muParser.h)
brezza_find_library(p4est p4est.h)
brezza_find_library(sc sc.h)
brezza_find_library(udunits2 udunits2.h)

# Only a run on several ranks loads hypre.
find_library(hypre_LIBRARY HYPRE REQUIRED)
find_path(hypre_INCLUDE_DIR HYPRE.h PATH_SUFFIXES hypre REQUIRED)
get_filename_component(hypre_file ${hypre_LIBRARY} REALPATH)
set_source_files_properties(linear/hypre_multigrid.cpp PROPERTIES COMPILE_OPTIONS -isystem${hypre_INCLUDE_DIR}
                            COMPILE_DEFINITIONS BREZZA_HYPRE_LIBRARY="${hypre_file}")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
file(GLOB case_sources CONFIGURE_DEPENDS case/*.cpp geometry/*.cpp study/*.cpp)
file(GLOB output_sources CONFIGURE_DEPENDS output/*.cpp fluids/*_reader.cpp fluids/coolprop_*.cpp
                                           mesh/gmsh_lattice.cpp mesh/foreign_formats.cpp)
list(REMOVE_DUPLICATES output_sources)
list(REMOVE_ITEM sources ${case_sources} ${output_sources})
# A case is read once, so there the time to compile counts for more than the time to run.
set_source_files_properties(${case_sources} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)

function(brezza_solver_options target architecture)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON DEFINE_SYMBOL brezza_solver_EXPORTS)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE $<$<BOOL:${architecture}>:-march=${architecture}> -ffp-contract=fast
                                           -fno-math-errno -fno-trapping-math -fno-semantic-interposition)
  target_link_libraries(${target} PRIVATE brezza_dependencies)
endfunction()

function(brezza_solver_library target architecture)
  add_library(${target} SHARED ${sources} $<TARGET_OBJECTS:brezza_files>)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME brezza SOVERSION ${PROJECT_VERSION_MAJOR})
  brezza_solver_options(${target} "${architecture}")
endfunction()

# Reading and writing files gains nothing from wider vectors, so all builds of the library share that code.
add_library(brezza_files OBJECT ${case_sources} ${output_sources})
brezza_solver_options(brezza_files "")

brezza_solver_library(brezza_solver "${BREZZA_ARCHITECTURE}")
add_library(Brezza::solver ALIAS brezza_solver)

# A package holds these in place of the library for this machine, and only CPack builds them. The dynamic loader
# takes the best one that the processor can run.
add_custom_target(brezza_portable)
function(brezza_portable_library target architecture folder)
  brezza_solver_library(${target} "${architecture}")
  set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON EXPORT_COMPILE_COMMANDS OFF
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/portable${folder})
  add_dependencies(brezza_portable ${target})
  install(TARGETS ${target} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}${folder} COMPONENT portable
                                    EXCLUDE_FROM_ALL NAMELINK_SKIP)
endfunction()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  brezza_portable_library(brezza_baseline x86-64 "")
  brezza_portable_library(brezza_avx2 x86-64-v3 /glibc-hwcaps/x86-64-v3)
  brezza_portable_library(brezza_avx512 x86-64-v4 /glibc-hwcaps/x86-64-v4)
else()
  brezza_portable_library(brezza_baseline "" "")
endif()
