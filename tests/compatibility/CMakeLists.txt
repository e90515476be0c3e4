find_package(nlohmann_json REQUIRED)
cordon_suite(nlohmann_json::nlohmann_json)
add_dependencies(test_compatibility cordon)
target_include_directories(test_compatibility PRIVATE ${PROJECT_SOURCE_DIR}/tools/libcordon)

cordon_folders(releases ${CMAKE_CURRENT_SOURCE_DIR})
foreach(release ${releases})
  # The C plugins see only the frozen headers, so they are what a user built against that release.
  # The C++ ones are sources written for its SDK, which today's must still compile.
  set(built ${PROJECT_BINARY_DIR}/tests/${release})
  file(GLOB sources CONFIGURE_DEPENDS ${release}/plugins/*.c ${release}/plugins/*.cpp)
  foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    if(source MATCHES "\\.c$")
      add_library(${release}_${name} MODULE ${source})
      target_include_directories(${release}_${name} PRIVATE ${release}/include)
    else()
      cordon_add_plugin(${release}_${name} ${source})
    endif()
    set_target_properties(${release}_${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${built})
    add_dependencies(test_compatibility ${release}_${name})
  endforeach()

  # tests/r/check.sh runs client.R, since it has the package installed.
  set(programs ${CMAKE_CURRENT_SOURCE_DIR}/${release}/programs)
  if(EXISTS ${programs})
    set(client ${release}_client)
    add_executable(${client} ${programs}/client.c)
    target_include_directories(${client} BEFORE PRIVATE ${release}/include)
    target_link_libraries(${client} PRIVATE libcordon m)
    # A sanitized library needs the sanitizers' C++ runtime.
    set_target_properties(${client} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests
                                               LINKER_LANGUAGE CXX)
    set_property(TARGET ${client} APPEND PROPERTY INSTALL_RPATH "$ORIGIN/../lib")
    add_dependencies(test_compatibility ${client})
    add_test(NAME compatibility_${release}_c
             COMMAND ${client} ${built} ${CMAKE_CURRENT_BINARY_DIR}/${release}_saved)
    cordon_python_test(compatibility_${release}_python ${programs}/client.py)
  endif()
endforeach()
