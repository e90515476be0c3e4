cordon_suite()
add_dependencies(test_observations cordon cordon_plugins)
