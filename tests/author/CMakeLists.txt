cordon_suite()
add_dependencies(test_author cordon)

# Builds build/tests/plugins/NAME/NAME.so, alone in its folder.
function(cordon_test_plugin name source)
  cordon_add_plugin(test_plugin_${name} ${source})
  set_target_properties(test_plugin_${name} PROPERTIES OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY
                                                       ${PROJECT_BINARY_DIR}/tests/plugins/${name})
  add_dependencies(test_author test_plugin_${name})
endfunction()

foreach(kind model policy objective analysis statistical)
  foreach(language c cpp)
    cordon_test_plugin(${kind}_${language}
                       ${PROJECT_SOURCE_DIR}/tools/templates/${kind}/plugin.${language})
  endforeach()
endforeach()

foreach(fault longer shorter other_abi no_entry undefined duplicate load_crash load_exit nan crash
              hang stateful leaky unwritten forgotten overrun wrong_lane)
  cordon_test_plugin(${fault} plugins/faulty.c)
  target_compile_definitions(test_plugin_${fault} PRIVATE FAULT="${fault}")
endforeach()
target_compile_definitions(test_plugin_no_entry PRIVATE NO_ENTRY)
target_compile_options(test_plugin_no_entry PRIVATE -Wno-unused-function)
target_compile_definitions(test_plugin_undefined PRIVATE UNDEFINED_SYMBOL)

cordon_test_plugin(throwing plugins/throwing.cpp)
cordon_test_plugin(seirs plugins/seirs.cpp)
cordon_test_plugin(campaign plugins/campaign.cpp)
cordon_test_plugin(clinic plugins/clinic.cpp)
cordon_test_plugin(towns plugins/towns.cpp)
cordon_test_plugin(herds plugins/herds.cpp)
cordon_test_plugin(misshapen plugins/misshapen.cpp)

if(CORDON_SANITIZE)
  target_compile_definitions(test_author PRIVATE CORDON_SANITIZED)
endif()
