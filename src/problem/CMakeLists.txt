ritz_library(problem USES ritz_parallel)
