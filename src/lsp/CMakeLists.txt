find_package(nlohmann_json 3.10 QUIET)
ritz_needs("nlohmann-json" nlohmann_json_FOUND)

ritz_library(lsp USES ritz_analysis)
target_link_libraries(ritz_lsp PRIVATE nlohmann_json::nlohmann_json)
target_compile_definitions(ritz_lsp INTERFACE RITZ_HAS_LANGUAGE_SERVER)
# It waits for the keyboard, and JSON is slow to compile.
target_compile_options(ritz_lsp PRIVATE $<$<CONFIG:Release>:-O1>)
