ritz_find_mpi()
find_path(HYPRE_INCLUDE_DIR HYPRE.h PATH_SUFFIXES hypre)
find_library(HYPRE_LIBRARY HYPRE)
ritz_needs("hypre and MPI" HYPRE_INCLUDE_DIR HYPRE_LIBRARY MPI_FOUND)

ritz_module(hypre USES ${HYPRE_LIBRARY} PkgConfig::MPI)
target_include_directories(ritz_module_hypre SYSTEM PRIVATE ${HYPRE_INCLUDE_DIR})
target_compile_definitions(ritz_module_hypre PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
