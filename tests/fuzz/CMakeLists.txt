# With RITZ_FUZZ each target links libFuzzer. Either way, it replays the inputs in found/NAME as a test.
add_library(fuzz_replay OBJECT replay.cpp)
target_link_libraries(fuzz_replay PRIVATE ritz_base)

function(ritz_fuzzer name library)
    add_executable(fuzz_${name} ${name}.cpp)
    target_link_libraries(fuzz_${name} PRIVATE ${library} $<IF:$<BOOL:${RITZ_FUZZ}>,-fsanitize=fuzzer,fuzz_replay>)
    add_dependencies(fuzz_${name} ritz_modules)
    file(GLOB inputs CONFIGURE_DEPENDS found/${name}/*)
    if(inputs)
        add_test(NAME fuzz/${name} COMMAND fuzz_${name} ${inputs})
    endif()
endfunction()

ritz_fuzzer(script ritz_api)
ritz_fuzzer(file ritz_io)

if(RITZ_FUZZ)
    foreach(library base syntax compile builtins io)
        target_compile_options(ritz_${library} PRIVATE -fsanitize=fuzzer-no-link)
    endforeach()
endif()
