find_package(CLI11 REQUIRED)

add_executable(brezza main.cpp run_command.cpp sweep_command.cpp inspect_commands.cpp fluid_command.cpp
                      progress_line.cpp interruption.cpp)
target_compile_options(brezza PRIVATE $<$<CONFIG:Release>:-O0>)  # nothing here is hot, and CLI11 compiles slowly
target_link_libraries(brezza PRIVATE Brezza::solver brezza_catalyst CLI11::CLI11)
