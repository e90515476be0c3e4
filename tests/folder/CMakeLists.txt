cordon_suite()
add_dependencies(test_folder cordon)
