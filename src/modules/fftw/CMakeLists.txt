find_library(FFTW_LIBRARY fftw3)
ritz_needs(FFTW FFTW_LIBRARY)

ritz_module(fftw USES ${FFTW_LIBRARY})
