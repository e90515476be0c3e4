find_package(LibArchive REQUIRED)
cordon_suite(cordon_data LibArchive::LibArchive)
