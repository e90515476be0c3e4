find_package(pugixml REQUIRED)
cordon_suite(cordon_report pugixml::pugixml)
add_dependencies(test_report cordon)
