find_package(Catch2 REQUIRED)
find_package(rapidcheck REQUIRED)

cordon_sources(sources ${CMAKE_CURRENT_SOURCE_DIR}/support)
add_library(test_support STATIC ${sources})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC Catch2::Catch2 cordon_table)
target_compile_definitions(test_support PRIVATE CORDON_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                CORDON_BUILD_DIR="${PROJECT_BINARY_DIR}")
# Tests spend their time in the product, so optimising them would only slow the build.
target_compile_options(test_support PUBLIC -O0)

add_custom_target(threaded_tests)

# cordon_suite(LIBRARY...) builds the current folder's *_test.cpp as the program test_FOLDER.
# Its cases tagged [data] need the publishers' files, and run as a test of their own. So do
# those tagged [long], which make millions of runs. Those tagged [threads] run under ThreadSanitizer.
function(cordon_suite)
  get_filename_component(name ${CMAKE_CURRENT_SOURCE_DIR} NAME)
  file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
  add_executable(test_${name} ${sources})
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_link_libraries(test_${name} PRIVATE test_support ${ARGN})
  add_test(NAME ${name} COMMAND test_${name} "~[data]~[long]")
  set(tags "")
  foreach(source ${sources})
    file(STRINGS ${source} tagged REGEX "\\[(data|long|threads)\\]")
    string(APPEND tags "${tagged}")
  endforeach()
  if(tags MATCHES "\\[data\\]")
    add_test(NAME ${name}_with_data COMMAND test_${name} "[data]")
    set_tests_properties(${name}_with_data PROPERTIES SKIP_RETURN_CODE 77)
  endif()
  if(tags MATCHES "\\[long\\]")
    add_test(NAME ${name}_long COMMAND test_${name} "[long]")
    set_tests_properties(${name}_long PROPERTIES LABELS long COST 100)
  endif()
  if(tags MATCHES "\\[threads\\]" AND CORDON_SANITIZE STREQUAL "thread")
    add_test(NAME ${name}_on_threads COMMAND test_${name} "[threads]")
    set_tests_properties(${name}_on_threads PROPERTIES LABELS threaded)
    add_dependencies(threaded_tests test_${name})
  endif()
endfunction()

# cordon_python_test(NAME ARGUMENT...) runs Python with the package's source, over this build. An
# interpreter cannot load a sanitized library, so such a build has no such test.
function(cordon_python_test name)
  if(NOT CORDON_SANITIZE)
    add_test(NAME ${name} COMMAND ${PROJECT_SOURCE_DIR}/build/venv/bin/python -B ${ARGN}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES COST 90
      ENVIRONMENT "PYTHONPATH=${PROJECT_SOURCE_DIR}/tools/python;PYTHONDONTWRITEBYTECODE=1"
      ENVIRONMENT_MODIFICATION "PATH=path_list_prepend:${PROJECT_BINARY_DIR}/bin")
  endif()
endfunction()

cordon_folders(suites ${CMAKE_CURRENT_SOURCE_DIR})
foreach(suite ${suites})
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${suite}/CMakeLists.txt)
    add_subdirectory(${suite})
  endif()
endforeach()
