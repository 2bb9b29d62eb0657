ritz_library(legacy USES ritz_fem ritz_io)
