ritz_library(runtime USES ritz_parallel)
