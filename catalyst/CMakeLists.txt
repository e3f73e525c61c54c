# The sender needs neither VTK nor Qt. The helper that it starts is resources/catalyst/support/helper.py.
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(brezza_catalyst STATIC ${sources})
target_link_libraries(brezza_catalyst PUBLIC Brezza::solver PRIVATE Threads::Threads)
