find_path(SUITESPARSE_INCLUDE_DIR umfpack.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(UMFPACK_LIBRARY umfpack REQUIRED)
find_library(SUITESPARSE_CONFIG_LIBRARY suitesparseconfig REQUIRED)

ritz_module(suitesparse USES ritz_algebra ${UMFPACK_LIBRARY} ${SUITESPARSE_CONFIG_LIBRARY})
target_include_directories(ritz_module_suitesparse SYSTEM PRIVATE ${SUITESPARSE_INCLUDE_DIR})
