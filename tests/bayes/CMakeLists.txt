cordon_suite(cordon_job)
add_dependencies(test_bayes cordon)
