find_package(Boost 1.74 REQUIRED)
cordon_layer(cordon_document cordon_expression cordon_table Boost::headers ${CMAKE_DL_LIBS})
target_compile_definitions(cordon_plugin PRIVATE BOOST_DLL_USE_STD_FS)
