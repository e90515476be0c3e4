cordon_suite(cordon_study rapidcheck)
add_dependencies(test_engine cordon)
