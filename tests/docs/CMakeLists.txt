cordon_suite()
add_dependencies(test_docs cordon)
