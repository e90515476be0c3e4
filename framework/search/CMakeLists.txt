find_package(Boost REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
# NLopt holds code under the LGPL, so it is linked dynamically.
find_package(PkgConfig REQUIRED)
pkg_check_modules(NLopt REQUIRED IMPORTED_TARGET GLOBAL nlopt)
cordon_layer(cordon_core)
# Boost.Math would else compute in long double, and prepare that at every start of the program, which
# fails under Valgrind.
target_compile_definitions(cordon_search PUBLIC BOOST_MATH_PROMOTE_DOUBLE_POLICY=false)
target_link_libraries(cordon_search PRIVATE Boost::boost Eigen3::Eigen PkgConfig::NLopt)
