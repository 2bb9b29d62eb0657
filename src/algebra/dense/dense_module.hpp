// The routines of LAPACKE and CBLAS that scripts can reach. They are loaded on first use, as OpenBLAS is slow to start.
#pragma once

#include "base/numbers.hpp"

namespace ritz {

/// Square matrices of order `n` are stored column after column, and are overwritten. The result is LAPACK's `info`.
template <class T>
struct LapackRoutines {
    /// Replaces `b`, which has `count` columns, by the solution of `a x = b`.
    int (*solve)(int n, T* a, int count, T* b);
    /// Of `a x = value x`.
    int (*eigen)(int n, T* a, Complex* values, Complex* vectors);
    /// Of `denominator a x = numerator b x`.
    int (*generalised_eigen)(int n, T* a, T* b, Complex* numerators, T* denominators, Complex* vectors);
    /// From the upper triangles. The vectors replace `a`; a null `b` is the identity.
    int (*hermitian_eigen)(int n, T* a, T* b, double* values);
    /// `c = a b`, where `a` is `n` by `k` and `b` is `k` by `m`.
    void (*multiply)(int n, int m, int k, const T* a, const T* b, T* c);
};

struct Lapack {
    template <class T>
    const LapackRoutines<T>& of() const {
        if constexpr (is_complex<T>)
            return complex;
        else
            return real;
    }

    LapackRoutines<double> real;
    LapackRoutines<Complex> complex;
    /// `a = u diag(values) v_transposed`, where `a` is `n` by `m`.
    int (*singular_values)(int n, int m, double* a, double* u, double* values, double* v_transposed);
    /// Replaces `b`, which has max(n, m) rows, by the shortest `x` that minimises `|a x - b|`.
    int (*least_squares)(int n, int m, double* a, int count, double* b, int* rank);
};

} // namespace ritz
