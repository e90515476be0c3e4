cmake_minimum_required(VERSION 3.22)
if(POLICY CMP0167)
  cmake_policy(SET CMP0167 NEW) # Boost is found through its own BoostConfig.cmake.
endif()
project(cordon VERSION 1.1.0 LANGUAGES C CXX
        DESCRIPTION "A framework for designing epidemic-control policy")

option(CORDON_TESTS "Build the tests and benchmarks" OFF)
option(CORDON_WERROR "Treat warnings as errors" OFF)
set(CORDON_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

include(tools/cmake/Settings.cmake)
include(tools/cmake/CordonPlugin.cmake)
cordon_portable_flags(portable_flags)
add_compile_options(${portable_flags})

add_subdirectory(framework)
add_subdirectory(plugins)
add_subdirectory(tools)
include(tools/cmake/Install.cmake)
include(tools/cmake/Package.cmake)
if(CORDON_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
