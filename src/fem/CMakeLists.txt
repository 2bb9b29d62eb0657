ritz_library(fem NUMERICAL USES ritz_algebra ritz_symbolic)
