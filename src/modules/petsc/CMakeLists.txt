pkg_check_modules(PETSC QUIET IMPORTED_TARGET PETSc>=3.18)
ritz_find_mpi()
ritz_needs("PETSc 3.18 and MPI" PETSC_FOUND MPI_FOUND)

ritz_module(petsc USES PkgConfig::PETSC PkgConfig::MPI)
target_compile_definitions(ritz_module_petsc PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
