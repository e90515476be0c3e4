cordon_suite()
add_dependencies(test_decisions cordon)
