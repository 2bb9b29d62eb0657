pkg_check_modules(ARPACK QUIET IMPORTED_TARGET arpack)
find_library(LAPACK_LIBRARY lapack)
ritz_needs("ARPACK and LAPACK" ARPACK_FOUND LAPACK_LIBRARY)

ritz_module(arpack USES ritz_algebra PkgConfig::ARPACK ${LAPACK_LIBRARY})
