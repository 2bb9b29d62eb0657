ritz_library(parallel USES ritz_fem)
