find_path(NLOPT_INCLUDE_DIR nlopt.h)
# Debian's C library lacks the algorithms that are written in C++. The other has the same interface.
find_library(NLOPT_LIBRARY NAMES nlopt_cxx nlopt)
pkg_check_modules(NLOPT QUIET nlopt>=2.7)
ritz_needs("NLopt 2.7" NLOPT_FOUND NLOPT_INCLUDE_DIR NLOPT_LIBRARY)

ritz_module(nlopt USES ${NLOPT_LIBRARY})
target_include_directories(ritz_module_nlopt SYSTEM PRIVATE ${NLOPT_INCLUDE_DIR})
