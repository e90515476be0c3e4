find_package(CURL REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)

cordon_layer(cordon_table cordon_document)
# libcurl is loaded when a download needs it, so only its headers are used here.
target_include_directories(cordon_data SYSTEM PRIVATE ${CURL_INCLUDE_DIRS})
target_link_libraries(cordon_data PRIVATE OpenSSL::Crypto)
