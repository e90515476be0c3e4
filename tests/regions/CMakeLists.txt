cordon_suite(cordon_study)
add_dependencies(test_regions cordon)
