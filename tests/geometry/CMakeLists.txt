brezza_test(geometry_test SOURCES geometry_test.cpp)
brezza_test(random_sketch_test SOURCES random_sketch_test.cpp)
set_tests_properties(random_sketch_test PROPERTIES COST 150)  # the longest test starts first
