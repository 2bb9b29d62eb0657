ritz_library(algebra NUMERICAL USES ritz_base)
# Complex products are plain formulas, without the calls that rescue infinite parts.
target_compile_options(ritz_algebra PRIVATE -fopenmp-simd $<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules>)
