cordon_suite(libcordon)
add_dependencies(test_library cordon library_example)
# A request names only the fields that it sets, as it would in C.
target_compile_options(test_library PRIVATE -Wno-missing-field-initializers)

add_executable(library_example ${PROJECT_SOURCE_DIR}/tools/libcordon/example/run.c)
target_link_libraries(library_example PRIVATE libcordon)
set_target_properties(library_example PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
set_property(TARGET test_library library_example APPEND PROPERTY INSTALL_RPATH "$ORIGIN/../lib")
# A sanitized library needs the sanitizers' C++ runtime.
set_target_properties(library_example PROPERTIES LINKER_LANGUAGE CXX)
