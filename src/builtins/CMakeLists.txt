find_library(METIS_LIBRARY metis REQUIRED)
ritz_library(builtins USES ritz_compile ritz_algebra ritz_mesh ritz_fem ritz_io ritz_plot ritz_parallel ${METIS_LIBRARY})
ritz_precompile(ritz_builtins ${PROJECT_SOURCE_DIR}/src/compile/compiler.hpp)
# Most bindings are thin, and take half as long to compile this way. The folders named below hold inner loops.
target_compile_options(ritz_builtins PRIVATE $<$<CONFIG:Release>:-O1>)
file(GLOB hot CONFIGURE_DEPENDS core/arithmetic.cpp core/assignments.cpp arrays/indexing.cpp)
set_source_files_properties(${hot} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
set_source_files_properties(arrays/arithmetic.cpp arrays/entrywise.cpp arrays/kinds.cpp arrays/reductions.cpp
                            PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
