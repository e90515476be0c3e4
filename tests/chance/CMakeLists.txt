cordon_suite(cordon_chance)
