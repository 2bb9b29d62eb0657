find_path(LAPACKE_INCLUDE_DIR lapacke.h)
find_path(CBLAS_INCLUDE_DIR cblas.h PATH_SUFFIXES openblas)
find_library(LAPACKE_LIBRARY lapacke)
find_library(BLAS_LIBRARY blas)
ritz_needs("LAPACKE and the BLAS" LAPACKE_INCLUDE_DIR CBLAS_INCLUDE_DIR LAPACKE_LIBRARY BLAS_LIBRARY)

ritz_module(lapack USES ritz_algebra ${LAPACKE_LIBRARY} ${BLAS_LIBRARY})
target_include_directories(ritz_module_lapack SYSTEM PRIVATE ${LAPACKE_INCLUDE_DIR} ${CBLAS_INCLUDE_DIR})
target_compile_definitions(ritz_module_lapack PRIVATE "lapack_complex_float=std::complex<float>"
                                                      "lapack_complex_double=std::complex<double>")
