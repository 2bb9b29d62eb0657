ritz_library(analysis USES ritz_api)
# It waits for the keyboard, so optimising it more would only slow the build.
target_compile_options(ritz_analysis PRIVATE $<$<CONFIG:Release>:-O1>)
