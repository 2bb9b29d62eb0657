find_path(SUITESPARSE_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_library(UMFPACK_LIBRARY umfpack REQUIRED)

ritz_library(algebra NUMERICAL USES ritz_base ${CHOLMOD_LIBRARY} ${UMFPACK_LIBRARY})
target_include_directories(ritz_algebra SYSTEM PRIVATE ${SUITESPARSE_INCLUDE_DIR})
# Complex products are plain formulas, without the calls that rescue infinite parts.
target_compile_options(ritz_algebra PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules>)
