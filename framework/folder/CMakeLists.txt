find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
cordon_layer(cordon_study nlohmann_json::nlohmann_json ZLIB::ZLIB)
target_compile_definitions(cordon_folder PRIVATE CORDON_VERSION="${PROJECT_VERSION}")
