ritz_library(forms USES ritz_values)
target_compile_options(ritz_forms PRIVATE $<$<CONFIG:Release>:-O1>)
