ritz_library(regression USES ritz_syntax)
