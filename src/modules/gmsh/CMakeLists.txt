find_path(GMSH_INCLUDE_DIR gmsh.h)
find_library(GMSH_LIBRARY gmsh)
ritz_needs(Gmsh GMSH_INCLUDE_DIR GMSH_LIBRARY)

ritz_module(gmsh USES ${GMSH_LIBRARY})
target_include_directories(ritz_module_gmsh SYSTEM PRIVATE ${GMSH_INCLUDE_DIR})
