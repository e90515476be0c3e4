cordon_suite(cordon_search)
add_dependencies(test_optimize cordon)
