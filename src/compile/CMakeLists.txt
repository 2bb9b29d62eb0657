ritz_library(compile USES ritz_runtime ritz_syntax)
