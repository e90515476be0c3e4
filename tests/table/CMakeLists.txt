find_package(LibArchive REQUIRED)
cordon_suite(cordon_table LibArchive::LibArchive rapidcheck)
