find_library(BLAS_LIBRARY blas)
find_library(LAPACK_LIBRARY lapack)
ritz_needs("the BLAS and LAPACK" BLAS_LIBRARY LAPACK_LIBRARY)

ritz_module(blas USES ${BLAS_LIBRARY} ${LAPACK_LIBRARY})
# It calls neither by name, but looks among their symbols.
target_link_options(ritz_module_blas PRIVATE LINKER:--no-as-needed)
