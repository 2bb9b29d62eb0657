ritz_find_mpi()
ritz_needs(MPI MPI_FOUND)

ritz_module(mpi USES PkgConfig::MPI)
target_compile_definitions(ritz_module_mpi PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
