cordon_suite(cordon_plugin)
target_include_directories(test_curves PRIVATE ${PROJECT_SOURCE_DIR}/plugins)
add_dependencies(test_curves cordon cordon_plugins)
