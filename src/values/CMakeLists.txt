ritz_library(values USES ritz_compile ritz_legacy ritz_problem)
set(array_loops arrays/array_kinds.cpp arrays/entrywise.cpp arrays/reductions.cpp)
set_source_files_properties(${array_loops} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
# GCC 12 crashes on a header that was precompiled at another level.
set_source_files_properties(${array_loops} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
