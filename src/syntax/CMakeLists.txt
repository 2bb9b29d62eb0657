find_package(FLEX 2.6 REQUIRED)
find_package(BISON 3.8 REQUIRED)

set(generated ${CMAKE_CURRENT_BINARY_DIR})
flex_target(lexer ${PROJECT_SOURCE_DIR}/grammar/lexer.l ${generated}/lexer.cpp)
bison_target(parser ${PROJECT_SOURCE_DIR}/grammar/parser.y ${generated}/parser.cpp COMPILE_FLAGS "-Wall -Werror")
add_custom_target(ritz_grammar DEPENDS ${FLEX_lexer_OUTPUTS} ${BISON_parser_OUTPUTS})
add_dependencies(ritz_generated ritz_grammar)

ritz_library(syntax USES ritz_base)
target_sources(ritz_syntax PRIVATE ${generated}/lexer.cpp ${generated}/parser.cpp)
add_dependencies(ritz_syntax ritz_grammar)
