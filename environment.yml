# The conda-forge packages that build and test Ritz on x86-64 Linux, without root. See docs/installing.md.
name: ritz
channels:
  - conda-forge
  - nodefaults
dependencies:
  # An old C library, so that what is built here runs on other machines.
  - sysroot_linux-64=2.28
  - gxx_linux-64=14
  - cmake>=3.25
  - ninja
  - pkg-config
  - flex
  - bison>=3.8
  - fmt
  - metis

  - libblas=*=*openblas
  - openblas
  - liblapacke
  - suitesparse
  - fftw
  - arpack
  - ipopt>=3.14
  - gsl
  - nlopt
  - hypre
  # Later builds of PETSc and of Mmg need different builds of Scotch, so the solver settles on 3.21.
  - petsc >=3.21 real*
  - slepc
  - openmpi

  - gmsh
  - mmgsuite>=5.7
  - expat
  - zlib
  - readline
  - nlohmann_json
  # The archive's Python module is for this version.
  - python=3.12
  - pybind11
  - numpy

  - cairo
  - pango
  - glib
  - giflib
  - fonts-conda-forge
  - fltk
  - cmark-gfm
  - xorg-libx11
  - xorg-xorgproto

  # The tests.
  - gtest
  - xdotool

  # ./dev package.
  - patchelf
  - rattler-build
