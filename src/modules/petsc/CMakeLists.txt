# Optional: without it Ritz runs on one process. `./dev test` installs PETSc, then configures again.
pkg_check_modules(PETSC QUIET IMPORTED_TARGET PETSc>=3.18 mpi-c)
if(NOT PETSC_FOUND)
    message(STATUS "PETSc or MPI was not found: the petsc module is left out")
    return()
endif()
ritz_module(petsc USES PkgConfig::PETSC)
target_compile_definitions(ritz_module_petsc PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
