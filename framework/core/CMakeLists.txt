find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(PkgConfig REQUIRED)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET GLOBAL libutf8proc)

cordon_layer(cordon::sdk fmt::fmt Threads::Threads)
target_link_libraries(cordon_core PRIVATE OpenSSL::Crypto PkgConfig::utf8proc)
