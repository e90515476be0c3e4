cordon_suite()
add_dependencies(test_papers cordon)
