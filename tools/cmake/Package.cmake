# `cpack` in the build folder makes a .deb and a .tar.gz of an installation.
set(CPACK_GENERATOR TGZ)
find_program(DPKG_SHLIBDEPS dpkg-shlibdeps)
if(DPKG_SHLIBDEPS)
  list(APPEND CPACK_GENERATOR DEB)
endif()
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_FILE_NAME cordon-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_PACKAGE_VENDOR "The Cordon maintainers")
set(CPACK_PACKAGE_CONTACT "The Cordon maintainers" CACHE STRING "The maintainer that a .deb names")
set(CPACK_PACKAGE_DESCRIPTION
    "Cordon finds which restrictions to take against an epidemic, when, and how
hard. Models, policies and objectives are plugins, and a study is a YAML file.")

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# These are loaded when a run needs them, so dpkg-shlibdeps does not see them. The names that end
# in t64 are those since Debian 13 and Ubuntu 24.04.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libarchive13 | libarchive13t64, libcurl4 | libcurl4t64")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ca-certificates, cordon-mpi")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake (>= 3.22), g++ | clang, make")

# What is installed with COMPONENT mpi becomes a package of its own, so that the main one, which
# CMake calls Unspecified, does not depend on MPI.
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_NAME cordon)
set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS "cordon (= ${PROJECT_VERSION})")
set(CPACK_DEBIAN_MPI_PACKAGE_RECOMMENDS openmpi-bin)

include(CPack)
