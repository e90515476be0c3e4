find_package(LibArchive REQUIRED)
cordon_suite(LibArchive::LibArchive)
add_dependencies(test_trust cordon test_plugin_load_exit)
