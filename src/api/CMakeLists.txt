ritz_library(api USES ritz_builtins ritz_syntax)
target_compile_definitions(ritz_api PRIVATE RITZ_VERSION="${PROJECT_VERSION}")
