ritz_library(element NUMERICAL USES ritz_mesh)
