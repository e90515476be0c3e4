cordon_suite()
add_dependencies(test_toulouse cordon)
