// Numerical tools beyond the elementary ones: special functions, random numbers, points, LAPACK, FFTW and GSL.
#pragma once

namespace ritz {

class Library;

void declare_special_functions(Library& library);
void declare_random_numbers(Library& library);
void declare_points(Library& library);
void declare_dense_algebra(Library& library);
void declare_fourier_transforms(Library& library);
void declare_gsl_functions(Library& library);
void declare_gsl_objects(Library& library);

inline void declare_numbers(Library& library) {
    declare_special_functions(library);
    declare_random_numbers(library);
    declare_points(library);
    declare_dense_algebra(library);
    declare_fourier_transforms(library);
    declare_gsl_functions(library);
    declare_gsl_objects(library);
}

} // namespace ritz
