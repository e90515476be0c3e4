find_package(CURL REQUIRED)

cordon_layer(cordon_table cordon_document)
# libcurl is loaded when a download needs it, so only its headers are used here.
target_include_directories(cordon_data SYSTEM PRIVATE ${CURL_INCLUDE_DIRS})
