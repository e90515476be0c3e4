find_package(nlohmann_json REQUIRED)
cordon_layer(cordon_engine cordon_data nlohmann_json::nlohmann_json)
