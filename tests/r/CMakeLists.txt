if(CORDON_SANITIZE)
  return() # An interpreter cannot load a sanitized library.
endif()
add_test(NAME r COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check.sh ${PROJECT_BINARY_DIR})
set_tests_properties(r PROPERTIES COST 90)

# R compiles the package's C itself. This holds it to our warnings, and gives clang-tidy its flags.
execute_process(COMMAND Rscript -e "cat(R.home('include'))" OUTPUT_VARIABLE r_headers ERROR_QUIET)
if(r_headers)
  add_library(r_glue OBJECT ${PROJECT_SOURCE_DIR}/tools/r/src/glue.c)
  target_include_directories(r_glue SYSTEM PRIVATE ${r_headers})
  target_link_libraries(r_glue PRIVATE libcordon)
endif()
