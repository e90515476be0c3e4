find_package(Boost 1.74 REQUIRED COMPONENTS program_options)

cordon_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/linux)
add_library(cordon_linux STATIC ${sources})
target_include_directories(cordon_linux PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(cordon_linux PUBLIC cordon_plugin ${CMAKE_DL_LIBS})
target_compile_definitions(cordon_linux INTERFACE CORDON_PLUGIN_DIR="${CORDON_PLUGIN_DIR}")

cordon_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/cordon)
add_executable(cordon ${sources})
target_include_directories(cordon PRIVATE ${CMAKE_CURRENT_SOURCE_DIR}/cordon)
target_link_libraries(cordon PRIVATE cordon_job cordon_verify cordon_linux Boost::program_options)

add_subdirectory(libcordon)
add_dependencies(cordon cordon_plugins libcordon)

if(SKBUILD)
  add_subdirectory(python)
else()
  add_subdirectory(mpi)
  add_subdirectory(bench)
endif()
