find_library(METIS_LIBRARY metis REQUIRED)
ritz_library(mesh NUMERICAL USES ritz_base ${METIS_LIBRARY})
