// Dense blocks stored by columns, and the four routines of the BLAS and LAPACK that a Cholesky factorisation needs.
#pragma once

#include "base/numbers.hpp"

#include <cstddef>

// Fortran takes the length of each letter after the other arguments.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void dgemm_(const char*, const char*, const int*, const int*, const int*, const double*, const double*, const int*,
            const double*, const int*, const double*, double*, const int*, std::size_t, std::size_t);
void zgemm_(const char*, const char*, const int*, const int*, const int*, const ritz::Complex*, const ritz::Complex*,
            const int*, const ritz::Complex*, const int*, const ritz::Complex*, ritz::Complex*, const int*, std::size_t,
            std::size_t);
void dsyrk_(const char*, const char*, const int*, const int*, const double*, const double*, const int*, const double*,
            double*, const int*, std::size_t, std::size_t);
void zherk_(const char*, const char*, const int*, const int*, const double*, const ritz::Complex*, const int*,
            const double*, ritz::Complex*, const int*, std::size_t, std::size_t);
void dpotrf_(const char*, const int*, double*, const int*, int*, std::size_t);
void zpotrf_(const char*, const int*, ritz::Complex*, const int*, int*, std::size_t);
void dtrsm_(const char*, const char*, const char*, const char*, const int*, const int*, const double*, const double*,
            const int*, double*, const int*, std::size_t, std::size_t, std::size_t, std::size_t);
void ztrsm_(const char*, const char*, const char*, const char*, const int*, const int*, const ritz::Complex*,
            const ritz::Complex*, const int*, ritz::Complex*, const int*, std::size_t, std::size_t, std::size_t,
            std::size_t);
}
// NOLINTEND(readability-identifier-naming)

namespace ritz {

template <class Scalar>
struct DenseBlock {
    Scalar* column(int number) const { return values + static_cast<std::size_t>(number) * stride; }
    DenseBlock top(int count) const { return {values, count, width, stride}; }
    DenseBlock below(int count) const { return {values + count, height - count, width, stride}; }

    Scalar* values;
    int height;
    int width;
    int stride;
};

template <class Scalar>
constexpr auto routine_for(auto real, auto complex) {
    if constexpr (is_complex<Scalar>)
        return complex;
    else
        return real;
}

/// c = a b*
template <class Scalar>
void multiply_by_adjoint(DenseBlock<Scalar> a, DenseBlock<Scalar> b, DenseBlock<Scalar> c) {
    const Scalar one = 1;
    const Scalar zero = 0;
    routine_for<Scalar>(dgemm_, zgemm_)("N", "C", &c.height, &c.width, &a.width, &one, a.values, &a.stride, b.values,
                                        &b.stride, &zero, c.values, &c.stride, 1, 1);
}

/// The lower triangle of c = a a*
template <class Scalar>
void multiply_by_own_adjoint(DenseBlock<Scalar> a, DenseBlock<Scalar> c) {
    const double one = 1;
    const double zero = 0;
    routine_for<Scalar>(dsyrk_, zherk_)("L", "N", &a.height, &a.width, &one, a.values, &a.stride, &zero, c.values,
                                        &c.stride, 1, 1);
}

/// Puts its Cholesky factor in the place of the lower triangle. False if it is not positive definite.
template <class Scalar>
bool factorise_block(DenseBlock<Scalar> a) {
    int status = 0;
    routine_for<Scalar>(dpotrf_, zpotrf_)("L", &a.width, a.values, &a.stride, &status, 1);
    return status == 0;
}

/// b = b lower^-*
template <class Scalar>
void divide_by_adjoint(DenseBlock<Scalar> b, DenseBlock<Scalar> lower) {
    const Scalar one = 1;
    routine_for<Scalar>(dtrsm_, ztrsm_)("R", "L", "C", "N", &b.height, &b.width, &one, lower.values, &lower.stride,
                                        b.values, &b.stride, 1, 1, 1, 1);
}

} // namespace ritz
