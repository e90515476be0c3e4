find_package(nlohmann_json REQUIRED)
cordon_suite(nlohmann_json::nlohmann_json)
add_dependencies(test_compatibility cordon)

# The C plugins see only the frozen headers, so they are what a user built against that release.
# The C++ ones are sources written for its SDK, which today's must still compile.
file(GLOB sources CONFIGURE_DEPENDS v1/plugins/*.c v1/plugins/*.cpp)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  if(source MATCHES "\\.c$")
    add_library(v1_${name} MODULE ${source})
    target_include_directories(v1_${name} PRIVATE v1/include)
  else()
    cordon_add_plugin(v1_${name} ${source})
  endif()
  set_target_properties(v1_${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/v1)
  add_dependencies(test_compatibility v1_${name})
endforeach()
