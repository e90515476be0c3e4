cordon_suite(cordon_core)
