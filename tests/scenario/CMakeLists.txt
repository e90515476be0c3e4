cordon_suite()
add_dependencies(test_scenario cordon)
