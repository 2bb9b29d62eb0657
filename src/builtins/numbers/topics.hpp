// Numerical tools beyond the elementary ones: special functions, random numbers, points, LAPACK and FFTW.
#pragma once

namespace ritz {

class Library;

void declare_special_functions(Library& library);
void declare_random_numbers(Library& library);
void declare_points(Library& library);
void declare_dense_algebra(Library& library);
void declare_fourier_transforms(Library& library);

inline void declare_numbers(Library& library) {
    declare_special_functions(library);
    declare_random_numbers(library);
    declare_points(library);
    declare_dense_algebra(library);
    declare_fourier_transforms(library);
}

} // namespace ritz
