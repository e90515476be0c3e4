find_package(Boost 1.74 REQUIRED COMPONENTS program_options)

cordon_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/cordon)
add_executable(cordon ${sources})
target_include_directories(cordon PRIVATE ${CMAKE_CURRENT_SOURCE_DIR}/cordon)
target_link_libraries(cordon PRIVATE cordon_job cordon_verify Boost::program_options ${CMAKE_DL_LIBS})
target_compile_definitions(cordon PRIVATE CORDON_PLUGIN_DIR="${CORDON_PLUGIN_DIR}")
add_dependencies(cordon cordon_plugins)

add_subdirectory(mpi)
add_subdirectory(bench)
