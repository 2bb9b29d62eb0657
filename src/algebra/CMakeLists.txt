ritz_library(algebra NUMERICAL USES ritz_base)
# Complex products are plain formulas, without the calls that rescue infinite parts.
target_compile_options(ritz_algebra PRIVATE -fopenmp-simd $<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules>)
# The rows of a sparse matrix are too short for vector loops to repay their start.
set_source_files_properties(sparse/products.cpp PROPERTIES
    COMPILE_OPTIONS "-fno-tree-vectorize;-ftree-slp-vectorize" SKIP_PRECOMPILE_HEADERS ON)
