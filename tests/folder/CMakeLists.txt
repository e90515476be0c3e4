cordon_suite(cordon_job)
add_dependencies(test_folder cordon)

# Two releases of one plugin, each alone in build/tests/releases/RELEASE.
foreach(release first later)
  cordon_add_plugin(lockdown_${release} fixtures/lockdown.cpp)
  target_include_directories(lockdown_${release} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  set_target_properties(lockdown_${release} PROPERTIES LIBRARY_OUTPUT_DIRECTORY
                                                       ${PROJECT_BINARY_DIR}/tests/releases/${release})
  add_dependencies(test_folder lockdown_${release})
endforeach()
target_compile_definitions(lockdown_later PRIVATE LATER_RELEASE)

# It is preloaded, and so runs before a sanitizer is ready.
add_library(faulty_disk MODULE fixtures/faulty_disk.c)
target_compile_options(faulty_disk PRIVATE -fno-sanitize=all)
target_link_options(faulty_disk PRIVATE -fno-sanitize=all)
set_target_properties(faulty_disk PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY
                                             ${PROJECT_BINARY_DIR}/tests)
add_dependencies(test_folder faulty_disk)
