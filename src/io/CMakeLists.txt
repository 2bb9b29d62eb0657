ritz_library(io USES ritz_mesh)
