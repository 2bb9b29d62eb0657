find_library(LAPACKE_LIBRARY lapacke REQUIRED)
find_library(OPENBLAS_LIBRARY openblas REQUIRED)

ritz_module(lapack USES ${LAPACKE_LIBRARY} ${OPENBLAS_LIBRARY})
target_compile_definitions(ritz_module_lapack PRIVATE "lapack_complex_float=std::complex<float>"
                                                      "lapack_complex_double=std::complex<double>")
