find_package(Boost REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
cordon_layer(cordon_core)
target_link_libraries(cordon_search PRIVATE Boost::boost Eigen3::Eigen)
