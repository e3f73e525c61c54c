brezza_test(case_test SOURCES case_test.cpp reference_page.cpp)
target_compile_definitions(case_test PRIVATE DOCS_FOLDER="${PROJECT_SOURCE_DIR}/docs")
brezza_test(formula_test SOURCES formula_test.cpp)
brezza_test(case_document_test SOURCES case_document_test.cpp)
