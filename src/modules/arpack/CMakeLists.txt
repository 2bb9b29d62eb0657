pkg_check_modules(ARPACK REQUIRED IMPORTED_TARGET arpack)
find_library(LAPACK_LIBRARY lapack REQUIRED)

ritz_module(arpack USES ritz_algebra PkgConfig::ARPACK ${LAPACK_LIBRARY})
