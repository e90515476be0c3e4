cordon_suite(cordon_report)
add_dependencies(test_browser cordon)
set_tests_properties(browser PROPERTIES SKIP_REGULAR_EXPRESSION "no chromium on PATH")
