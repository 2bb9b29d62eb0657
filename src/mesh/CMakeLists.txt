ritz_library(mesh NUMERICAL USES ritz_base)
