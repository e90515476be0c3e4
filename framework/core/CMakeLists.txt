find_package(OpenSSL REQUIRED COMPONENTS Crypto)

cordon_layer(cordon::sdk fmt::fmt Threads::Threads)
target_link_libraries(cordon_core PRIVATE OpenSSL::Crypto)
