# Optional. It is a component of its own, so that the packages do not depend on MPI.
find_package(MPI QUIET COMPONENTS C)
if(MPI_C_FOUND)
  add_library(cordon_mpi MODULE transport.cpp)
  target_include_directories(cordon_mpi PRIVATE ${PROJECT_SOURCE_DIR}/framework)
  target_compile_definitions(cordon_mpi PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(cordon_mpi PRIVATE MPI::MPI_C)
  set_target_properties(cordon_mpi PROPERTIES PREFIX ""
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/cordon)
  install(TARGETS cordon_mpi LIBRARY DESTINATION lib/cordon COMPONENT mpi)
  add_dependencies(cordon cordon_mpi)
endif()
