ritz_library(plot NUMERICAL USES ritz_base ritz_mesh)
