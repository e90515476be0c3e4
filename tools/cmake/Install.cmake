# What an installation holds. The program finds all of it from its own place, so the folders are
# the same on every system, and the prefix may be moved.
include(CMakePackageConfigHelpers)

# Installs a file or folder of the checkout as `destination`. A link puts it in the same place in
# the build folder, which thus serves a plugin's author as an installation does.
function(cordon_ship source destination)
  set(source ${PROJECT_SOURCE_DIR}/${source})
  get_filename_component(folder ${destination} DIRECTORY)
  if(IS_DIRECTORY ${source})
    install(DIRECTORY ${source}/ DESTINATION ${destination} PATTERN results EXCLUDE)
  else()
    install(FILES ${source} DESTINATION ${folder} OPTIONAL)
  endif()
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${folder})
  file(CREATE_LINK ${source} ${PROJECT_BINARY_DIR}/${destination} SYMBOLIC)
endfunction()

install(TARGETS cordon RUNTIME DESTINATION bin)
# A wheel cannot hold links, and programs find the library by its file, libcordon.so.1.
install(TARGETS libcordon LIBRARY DESTINATION lib NAMELINK_SKIP)
if(NOT SKBUILD)
  install(TARGETS libcordon LIBRARY DESTINATION lib NAMELINK_ONLY)
endif()

cordon_ship(framework/abi/cordon/abi include/cordon/abi)
cordon_ship(framework/sdk/cordon/sdk include/cordon/sdk)
cordon_ship(tools/libcordon/cordon/cordon.h include/cordon/cordon.h)
cordon_ship(tools/libcordon/example share/cordon/examples/c)
cordon_ship(tools/templates share/cordon/templates)
cordon_ship(scenarios share/cordon/scenarios)
cordon_ship(schemas share/cordon/schemas)
cordon_ship(docs share/doc/cordon/docs)
cordon_ship(README.md share/doc/cordon/README.md)

# These libraries are compiled in from their headers, and their licences ask for a notice. Those that
# are linked bring their own, and tools/wheel adds those of the ones that a wheel carries.
foreach(library libeigen3-dev libfmt-dev libxbyak-dev nlohmann-json3-dev)
  install(FILES /usr/share/doc/${library}/copyright DESTINATION share/doc/cordon/licences
          RENAME ${library}.txt OPTIONAL)
endforeach()

set(package lib/cmake/cordon)
foreach(file cordon-config.cmake CordonPlugin.cmake plugin.map)
  configure_file(${CMAKE_CURRENT_LIST_DIR}/${file} ${package}/${file} COPYONLY)
endforeach()
write_basic_package_version_file(${package}/cordon-config-version.cmake
                                 COMPATIBILITY SameMajorVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/${package}/ DESTINATION ${package})
