add_test(NAME composition COMMAND /usr/bin/python3 -B composition_test.py $<TARGET_FILE:cordon>
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(composition PROPERTIES LABELS long COST 50)
