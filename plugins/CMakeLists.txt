# Each folder KIND/ID is one plugin. Headers in common/ serve several of them. Of the host, they
# use only the SDK and the headers in framework/methods.
find_package(Boost 1.74 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)

add_custom_target(cordon_plugins)
foreach(kind models policies objectives analyses)
  cordon_folders(ids ${CMAKE_CURRENT_SOURCE_DIR}/${kind})
  foreach(id ${ids})
    cordon_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/${kind}/${id})
    cordon_add_plugin(${id} ${sources})
    target_include_directories(${id} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR}
                                             ${PROJECT_SOURCE_DIR}/framework)
    target_link_libraries(${id} PRIVATE Boost::headers Eigen3::Eigen)
    set_target_properties(${id} PROPERTIES LIBRARY_OUTPUT_DIRECTORY
                                           ${PROJECT_BINARY_DIR}/${CORDON_PLUGIN_DIR})
    add_dependencies(cordon_plugins ${id})
    install(TARGETS ${id} LIBRARY DESTINATION ${CORDON_PLUGIN_DIR})
  endforeach()
endforeach()
