ritz_library(runtime USES ritz_base ritz_fem)
