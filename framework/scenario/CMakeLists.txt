find_package(nlohmann_json REQUIRED)
cordon_layer(cordon_engine nlohmann_json::nlohmann_json)
