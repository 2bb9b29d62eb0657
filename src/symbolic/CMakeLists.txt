ritz_library(symbolic NUMERICAL USES ritz_element)
