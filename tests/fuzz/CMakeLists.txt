find_package(LibArchive REQUIRED)

cordon_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/targets)
add_library(fuzz_targets OBJECT ${sources})
target_include_directories(fuzz_targets PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(fuzz_targets PUBLIC cordon_folder cordon_report libcordon LibArchive::LibArchive)
target_compile_definitions(fuzz_targets PRIVATE
                           CORDON_SHIPPED_PLUGINS="${PROJECT_BINARY_DIR}/${CORDON_PLUGIN_DIR}"
                           CORDON_FUZZ_FILES="${CMAKE_CURRENT_SOURCE_DIR}/files")
add_dependencies(fuzz_targets cordon_plugins)

cordon_suite(fuzz_targets)
set_property(TARGET test_fuzz APPEND PROPERTY INSTALL_RPATH "$ORIGIN/../lib")

if(CORDON_SANITIZE MATCHES "fuzzer")
  add_executable(fuzz)
  target_link_libraries(fuzz PRIVATE fuzz_targets)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
  set_target_properties(fuzz PROPERTIES ENABLE_EXPORTS ON)
  set_property(TARGET fuzz APPEND PROPERTY INSTALL_RPATH "$ORIGIN/../lib")
endif()
