# With RITZ_FUZZ the program links libFuzzer. Either way, it replays the inputs in found/TARGET as tests.
add_library(fuzz_replay OBJECT replay.cpp)
target_link_libraries(fuzz_replay PRIVATE ritz_base)

add_executable(fuzzer entry.cpp files.cpp language.cpp)
target_include_directories(fuzzer PRIVATE ..)
target_link_libraries(fuzzer PRIVATE ritz_analysis ritz_regression $<TARGET_NAME_IF_EXISTS:ritz_lsp>
                      $<IF:$<BOOL:${RITZ_FUZZ}>,-fsanitize=fuzzer,fuzz_replay>)
add_dependencies(fuzzer ritz_modules)

file(GLOB targets CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/found found/*)
foreach(target ${targets})
    file(GLOB inputs CONFIGURE_DEPENDS found/${target}/*)
    add_test(NAME fuzz/${target} COMMAND fuzzer --target=${target} ${inputs})
    set_tests_properties(fuzz/${target} PROPERTIES TIMEOUT 120)
endforeach()

if(RITZ_FUZZ)
    foreach(library base syntax compile builtins io regression analysis lsp)
        if(TARGET ritz_${library})
            target_compile_options(ritz_${library} PRIVATE -fsanitize=fuzzer-no-link)
        endif()
    endforeach()
    # These hold the loops that a fuzzer spends its time in.
    foreach(library base syntax compile io)
        target_compile_options(ritz_${library} PRIVATE -O1)
    endforeach()
endif()
