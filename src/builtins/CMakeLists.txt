ritz_library(builtins USES ritz_forms ritz_io ritz_plot)
ritz_precompile(ritz_builtins ${PROJECT_SOURCE_DIR}/src/compile/compiler.hpp)
# Most bindings are thin, and take half as long to compile this way. The files named below hold inner loops.
target_compile_options(ritz_builtins PRIVATE $<$<CONFIG:Release>:-O1>)
set(scalar_loops core/arithmetic.cpp core/assignments.cpp arrays/indexing.cpp mesh/parts.cpp)
set(array_loops arrays/arithmetic.cpp)
set_source_files_properties(${scalar_loops} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
set_source_files_properties(${array_loops} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
# GCC 12 crashes on a header that was precompiled at another level.
set_source_files_properties(${scalar_loops} ${array_loops} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
