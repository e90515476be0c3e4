find_package(Boost REQUIRED)
cordon_layer(cordon_core)
target_link_libraries(cordon_search PRIVATE Boost::boost)
