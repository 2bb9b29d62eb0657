find_library(LAPACKE_LIBRARY lapacke)
find_library(BLAS_LIBRARY blas)
ritz_needs("LAPACKE and the BLAS" LAPACKE_LIBRARY BLAS_LIBRARY)

ritz_module(lapack USES ritz_algebra ${LAPACKE_LIBRARY} ${BLAS_LIBRARY})
target_compile_definitions(ritz_module_lapack PRIVATE "lapack_complex_float=std::complex<float>"
                                                      "lapack_complex_double=std::complex<double>")
