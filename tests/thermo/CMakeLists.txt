brezza_test(gas_law_test SOURCES gas_law_test.cpp)
