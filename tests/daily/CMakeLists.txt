cordon_suite()
add_dependencies(test_daily cordon)
