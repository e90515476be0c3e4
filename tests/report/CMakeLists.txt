find_package(pugixml REQUIRED)
cordon_suite(cordon_report pugixml::pugixml)
add_dependencies(test_report cordon)

# These cases are hidden from the plain run, so that CTest can list them as skipped.
add_test(NAME report_in_browser COMMAND test_report "[browser]")
set_tests_properties(report_in_browser PROPERTIES SKIP_REGULAR_EXPRESSION "no chromium on PATH")
