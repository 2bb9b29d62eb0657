ritz_library(io USES ritz_algebra ritz_mesh)
