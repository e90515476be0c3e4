find_package(nlohmann_json REQUIRED)
find_package(yaml-cpp REQUIRED)
# The target has a namespace from version 0.8 on.
cordon_layer(cordon_core $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)
target_link_libraries(cordon_document PRIVATE nlohmann_json::nlohmann_json)
