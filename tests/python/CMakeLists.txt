# The package's source, over this build. An interpreter cannot load a sanitized library.
if(NOT CORDON_SANITIZE)
  add_test(NAME python COMMAND ${PROJECT_SOURCE_DIR}/build/venv/bin/python -B -m pytest -q
                               -p no:cacheprovider --ignore wheel_test.py
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(python PROPERTIES COST 90
    ENVIRONMENT "PYTHONPATH=${PROJECT_SOURCE_DIR}/tools/python;PYTHONDONTWRITEBYTECODE=1"
    ENVIRONMENT_MODIFICATION "PATH=path_list_prepend:${PROJECT_BINARY_DIR}/bin")
endif()
