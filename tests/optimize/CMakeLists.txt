cordon_suite()
add_dependencies(test_optimize cordon)
