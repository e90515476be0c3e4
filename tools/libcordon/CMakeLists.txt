file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(libcordon SHARED ${sources})
target_include_directories(libcordon PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(libcordon PRIVATE cordon_job cordon_linux PUBLIC cordon::sdk)
target_link_options(libcordon PRIVATE
                    "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
set_target_properties(libcordon PROPERTIES OUTPUT_NAME cordon SOVERSION 1
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib
                      LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
add_dependencies(libcordon cordon_plugins)
