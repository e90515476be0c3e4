cordon_suite(cordon_study)
add_dependencies(test_analyses pareto choose rank correlate derive summarize join)
