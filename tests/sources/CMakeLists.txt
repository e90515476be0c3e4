cordon_suite(cordon_table)
add_dependencies(test_sources cordon)
