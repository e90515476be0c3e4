cordon_suite(cordon_search)
