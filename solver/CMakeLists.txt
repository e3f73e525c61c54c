find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(MPI REQUIRED COMPONENTS C)
find_package(SUNDIALS CONFIG REQUIRED COMPONENTS arkode kinsol)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(tomlplusplus REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
find_library(DEFLATE_LIBRARY deflate REQUIRED)
find_library(MUPARSER_LIBRARY muparser REQUIRED)
find_library(P4EST_LIBRARY p4est REQUIRED)
find_library(SC_LIBRARY sc REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(brezza_solver SHARED ${sources})
add_library(Brezza::solver ALIAS brezza_solver)
set_target_properties(brezza_solver PROPERTIES OUTPUT_NAME brezza)
target_include_directories(brezza_solver PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_compile_features(brezza_solver PUBLIC cxx_std_20)
target_compile_definitions(brezza_solver PRIVATE OMPI_SKIP_MPICXX EIGEN_DONT_PARALLELIZE
                                                 BREZZA_VERSION="${PROJECT_VERSION}")
target_compile_options(brezza_solver PRIVATE -march=native -ffp-contract=fast -fno-math-errno
                                             -fno-trapping-math -fno-semantic-interposition)
target_link_libraries(brezza_solver PRIVATE
  OpenMP::OpenMP_CXX MPI::MPI_C SUNDIALS::arkode SUNDIALS::kinsol Eigen3::Eigen tomlplusplus::tomlplusplus
  nlohmann_json::nlohmann_json pugixml::pugixml ${DEFLATE_LIBRARY}
  ${MUPARSER_LIBRARY} ${P4EST_LIBRARY} ${SC_LIBRARY})
