# The sources of ../petsc, on a PETSc and a SLEPc for complex numbers. Debian installs those beside the real ones.
set(RITZ_COMPLEX_PETSC "/usr/lib/petscdir/petsc-complex;/usr/lib/slepcdir/slepc-complex" CACHE STRING
    "The prefixes of a PETSc and a SLEPc for complex numbers")
find_file(petsc_file PETSc.pc PATHS ${RITZ_COMPLEX_PETSC} PATH_SUFFIXES lib/pkgconfig NO_DEFAULT_PATH NO_CACHE)
find_file(slepc_file slepc.pc PATHS ${RITZ_COMPLEX_PETSC} PATH_SUFFIXES lib/pkgconfig NO_DEFAULT_PATH NO_CACHE)
# The system's libraries do not go with conda's MPI.
if(petsc_file AND slepc_file AND NOT RITZ_CONDA_PREFIX)
    set(search_path $ENV{PKG_CONFIG_PATH})
    cmake_path(GET petsc_file PARENT_PATH petsc_folder)
    cmake_path(GET slepc_file PARENT_PATH slepc_folder)
    set(ENV{PKG_CONFIG_PATH} ${petsc_folder}:${slepc_folder})
    pkg_check_modules(COMPLEX_PETSC QUIET IMPORTED_TARGET PETSc>=3.18 slepc)
    set(ENV{PKG_CONFIG_PATH} ${search_path})
endif()
ritz_find_mpi()
ritz_needs("PETSc 3.18 and SLEPc for complex numbers, and MPI" COMPLEX_PETSC_FOUND MPI_FOUND)

ritz_module(petsc_complex USES PkgConfig::COMPLEX_PETSC PkgConfig::MPI)
file(GLOB sources CONFIGURE_DEPENDS ../petsc/*.cpp)
target_sources(ritz_module_petsc_complex PRIVATE ${sources})
target_compile_definitions(ritz_module_petsc_complex PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX RITZ_COMPLEX_PETSC
                           RITZ_HAS_SLEPC)
