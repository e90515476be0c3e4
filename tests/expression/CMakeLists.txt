cordon_suite(cordon_expression PkgConfig::sleef)
