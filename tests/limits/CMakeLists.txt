find_package(LibArchive REQUIRED)
cordon_suite(LibArchive::LibArchive)
add_dependencies(test_limits cordon)
