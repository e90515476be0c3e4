# How Cordon itself is compiled.
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
# Loops over lanes ask for more, through cordon_vectorize.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

# The build folder is laid out like an installation, so the program finds its plugins the same way.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CORDON_PLUGIN_DIR lib/cordon/plugins)

# To leave room for the installed search path, CMake would else end the build's own in an empty
# entry, which makes the loader search the current folder. Libraries from outside the system's
# folders, as on a cluster, are still found.
set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

# Most of the time goes into headers, so each target is compiled as one unit. While editing one
# part, -DCMAKE_UNITY_BUILD=OFF rebuilds less. Private names must differ between a target's files.
set(CMAKE_UNITY_BUILD ON CACHE BOOL "Compile each target's sources together")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

add_compile_options(-fno-semantic-interposition -Wall -Wextra -Wpedantic -Wshadow)
if(CORDON_WERROR)
  add_compile_options(-Werror)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # g++ 12 wrongly reports overlapping copies in `"text" + std::string`.
  add_compile_options(-Wno-restrict)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  # It finds a deprecation inside g++ 12's own std::stable_sort.
  add_compile_options(-Wno-deprecated-declarations)
endif()
if(CORDON_SANITIZE)
  # At -O1 the checks compile in a third of the time. The library's assertions find an index that is
  # past a vector's end but inside its allocation.
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -D_GLIBCXX_ASSERTIONS")
  add_compile_options(-fsanitize=${CORDON_SANITIZE} -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=${CORDON_SANITIZE})
endif()

# Sets `variable` to the sources under `folder`.
function(cordon_sources variable folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp ${folder}/*.c)
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# Sets `variable` to the names of the folders in `folder`.
function(cordon_folders variable folder)
  file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${folder} ${folder}/*)
  list(FILTER entries EXCLUDE REGEX "\\.")
  set(${variable} ${entries} PARENT_SCOPE)
endfunction()
