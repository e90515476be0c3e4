cordon_suite()
add_dependencies(test_values cordon)
