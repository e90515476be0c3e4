cordon_suite(cordon_table)
add_dependencies(test_countries cordon)
