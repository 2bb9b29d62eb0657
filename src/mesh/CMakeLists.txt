find_library(METIS_LIBRARY metis REQUIRED)
ritz_library(mesh NUMERICAL USES ritz_base ${METIS_LIBRARY})
# Fused multiplications and additions round otherwise, and meshes must be the same on every processor.
target_compile_options(ritz_mesh PRIVATE -ffp-contract=off)
