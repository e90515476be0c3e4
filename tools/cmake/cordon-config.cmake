# What find_package(cordon) reads. It gives the headers as the target cordon::sdk, the program as
# cordon::cordon, the C library as cordon::libcordon, and cordon_add_plugin. Paths start from this
# file, so the prefix may be moved.
if(CMAKE_VERSION VERSION_LESS 3.22)
  set(cordon_FOUND FALSE)
  set(cordon_NOT_FOUND_MESSAGE "Cordon needs CMake 3.22 or later.")
  return()
endif()

if(NOT TARGET cordon::sdk)
  # On systems where /lib is a link to /usr/lib, this file may have been found through it.
  get_filename_component(cordon_PREFIX "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
  get_filename_component(cordon_PREFIX "${cordon_PREFIX}/../../.." ABSOLUTE)
  add_library(cordon::sdk INTERFACE IMPORTED)
  set_target_properties(cordon::sdk PROPERTIES INTERFACE_INCLUDE_DIRECTORIES
                                               "${cordon_PREFIX}/include")
  add_executable(cordon::cordon IMPORTED)
  set_target_properties(cordon::cordon PROPERTIES IMPORTED_LOCATION "${cordon_PREFIX}/bin/cordon")
  add_library(cordon::libcordon SHARED IMPORTED)
  set_target_properties(cordon::libcordon PROPERTIES INTERFACE_LINK_LIBRARIES cordon::sdk
                        IMPORTED_LOCATION "${cordon_PREFIX}/lib/libcordon.so.1"
                        IMPORTED_SONAME libcordon.so.1)
endif()

include("${CMAKE_CURRENT_LIST_DIR}/CordonPlugin.cmake")
