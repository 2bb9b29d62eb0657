find_path(SUITESPARSE_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_library(UMFPACK_LIBRARY umfpack REQUIRED)
find_library(SUITESPARSE_CONFIG_LIBRARY suitesparseconfig REQUIRED)
find_library(BLAS_LIBRARY blas REQUIRED)
find_library(LAPACK_LIBRARY lapack REQUIRED)

ritz_module(suitesparse USES ritz_algebra ${CHOLMOD_LIBRARY} ${UMFPACK_LIBRARY} ${SUITESPARSE_CONFIG_LIBRARY}
                             ${LAPACK_LIBRARY} ${BLAS_LIBRARY})
target_include_directories(ritz_module_suitesparse SYSTEM PRIVATE ${SUITESPARSE_INCLUDE_DIR})
