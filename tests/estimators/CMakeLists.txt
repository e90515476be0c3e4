cordon_suite(cordon_plugin)
add_dependencies(test_estimators seir_r cori mobility_cost)
