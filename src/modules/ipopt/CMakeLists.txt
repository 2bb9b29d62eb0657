# Not through pkg-config, as some builds of Ipopt name packages there that do not come with it.
find_path(IPOPT_INCLUDE_DIR IpTNLP.hpp PATH_SUFFIXES coin-or coin)
find_library(IPOPT_LIBRARY ipopt)
ritz_needs(Ipopt IPOPT_INCLUDE_DIR IPOPT_LIBRARY)

ritz_module(ipopt USES ritz_algebra ${IPOPT_LIBRARY})
target_include_directories(ritz_module_ipopt SYSTEM PRIVATE ${IPOPT_INCLUDE_DIR})
# The headers of Ipopt 3.11 must be told.
target_compile_definitions(ritz_module_ipopt PRIVATE HAVE_CSTDDEF)
