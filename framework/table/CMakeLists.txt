find_package(LibArchive REQUIRED)
find_package(pugixml REQUIRED)
find_package(ZLIB REQUIRED)

cordon_layer(cordon_core cordon_expression)
# libarchive is loaded when a file needs it, so only its headers are used here.
target_include_directories(cordon_table SYSTEM PRIVATE ${LibArchive_INCLUDE_DIRS})
target_link_libraries(cordon_table PRIVATE pugixml::pugixml ZLIB::ZLIB ${CMAKE_DL_LIBS})
