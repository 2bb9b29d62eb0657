find_library(GMSH_LIBRARY gmsh REQUIRED)
ritz_module(gmsh USES ${GMSH_LIBRARY})
