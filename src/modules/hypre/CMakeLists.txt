pkg_check_modules(MPI REQUIRED IMPORTED_TARGET mpi-c)
find_path(HYPRE_INCLUDE_DIR HYPRE.h PATH_SUFFIXES hypre REQUIRED)
find_library(HYPRE_LIBRARY HYPRE REQUIRED)

ritz_module(hypre USES ${HYPRE_LIBRARY} PkgConfig::MPI)
target_include_directories(ritz_module_hypre SYSTEM PRIVATE ${HYPRE_INCLUDE_DIR})
target_compile_definitions(ritz_module_hypre PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
