add_library(cordon_sdk INTERFACE)
add_library(cordon::sdk ALIAS cordon_sdk)
target_include_directories(cordon_sdk INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/abi>
                                                $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/sdk>)

find_package(fmt REQUIRED)
find_package(Threads REQUIRED)

# cordon_layer(LIBRARY...) builds the current folder as the library cordon_FOLDER.
function(cordon_layer)
  get_filename_component(name ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  cordon_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
  add_library(cordon_${name} STATIC ${sources})
  target_include_directories(cordon_${name} PUBLIC ${PROJECT_SOURCE_DIR}/framework)
  target_link_libraries(cordon_${name} PUBLIC ${ARGN})
endfunction()

# The host, in order: a layer includes only those before it.
foreach(layer core chance expression table document data plugin engine search scenario
              study verify report folder cluster job)
  add_subdirectory(${layer})
endforeach()
