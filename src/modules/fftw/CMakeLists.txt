find_library(FFTW_LIBRARY fftw3 REQUIRED)

ritz_module(fftw USES ${FFTW_LIBRARY})
