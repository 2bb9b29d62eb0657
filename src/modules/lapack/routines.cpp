#include "algebra/dense/blas.hpp"
#include "algebra/dense/dense_module.hpp"

#include <algorithm>
#include <cblas.h>
#include <lapacke.h>
#include <limits>
#include <vector>

namespace ritz {
namespace {

constexpr int by_columns = LAPACK_COL_MAJOR;

/// LAPACK refuses a leading dimension of 0, even for an empty matrix.
int leading(int row_count) {
    return std::max(row_count, 1);
}

template <class T, auto gesv>
int solve(int n, T* a, int count, T* b) {
    std::vector<int> pivots(n);
    return gesv(by_columns, n, count, a, leading(n), pivots.data(), b, leading(n));
}

/// The eigenvalues and vectors of a real problem. A conjugate pair shares two columns: real and imaginary parts.
struct PackedSpectrum {
    explicit PackedSpectrum(std::size_t n) : real_parts(n), imaginary_parts(n), columns(n * n) {}

    void unpack(Complex* values, Complex* vectors) const {
        const std::size_t n = real_parts.size();
        for (std::size_t j = 0; j < n; ++j) {
            values[j] = {real_parts[j], imaginary_parts[j]};
            for (std::size_t i = j * n; i < (j + 1) * n; ++i) {
                if (imaginary_parts[j] > 0 && j + 1 < n)
                    vectors[i] = {columns[i], columns[i + n]};
                else if (imaginary_parts[j] < 0 && j > 0)
                    vectors[i] = std::conj(vectors[i - n]);
                else
                    vectors[i] = columns[i];
            }
        }
    }

    std::vector<double> real_parts;
    std::vector<double> imaginary_parts;
    std::vector<double> columns;
};

int real_eigen(int n, double* a, Complex* values, Complex* vectors) {
    PackedSpectrum packed(n);
    const int info = LAPACKE_dgeev(by_columns, 'N', 'V', n, a, leading(n), packed.real_parts.data(),
                                   packed.imaginary_parts.data(), nullptr, 1, packed.columns.data(), leading(n));
    packed.unpack(values, vectors);
    return info;
}

int real_generalised_eigen(int n, double* a, double* b, Complex* numerators, double* denominators, Complex* vectors) {
    PackedSpectrum packed(n);
    const int info =
        LAPACKE_dggev(by_columns, 'N', 'V', n, a, leading(n), b, leading(n), packed.real_parts.data(),
                      packed.imaginary_parts.data(), denominators, nullptr, 1, packed.columns.data(), leading(n));
    packed.unpack(numerators, vectors);
    return info;
}

int complex_eigen(int n, Complex* a, Complex* values, Complex* vectors) {
    return LAPACKE_zgeev(by_columns, 'N', 'V', n, a, leading(n), values, nullptr, 1, vectors, leading(n));
}

int complex_generalised_eigen(int n, Complex* a, Complex* b, Complex* numerators, Complex* denominators,
                              Complex* vectors) {
    return LAPACKE_zggev(by_columns, 'N', 'V', n, a, leading(n), b, leading(n), numerators, denominators, nullptr, 1,
                         vectors, leading(n));
}

template <class T, auto standard, auto generalised>
int hermitian_eigen(int n, T* a, T* b, double* values) {
    if (b == nullptr) return standard(by_columns, 'V', 'U', n, a, leading(n), values);
    return generalised(by_columns, 1, 'V', 'U', n, a, leading(n), b, leading(n), values);
}

void real_multiply(int n, int m, int k, const double* a, const double* b, double* c) {
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, m, k, 1, a, leading(n), b, leading(k), 0, c, leading(n));
}

void complex_multiply(int n, int m, int k, const Complex* a, const Complex* b, Complex* c) {
    const Complex one = 1;
    const Complex zero = 0;
    cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, m, k, &one, a, leading(n), b, leading(k), &zero, c,
                leading(n));
}

int singular_values(int n, int m, double* a, double* u, double* values, double* v_transposed) {
    return LAPACKE_dgesdd(by_columns, 'A', n, m, a, leading(n), values, u, leading(n), v_transposed, leading(m));
}

int least_squares(int n, int m, double* a, int count, double* b, int* rank) {
    std::vector<int> pivots(m);
    const double negligible = std::numeric_limits<double>::epsilon() * std::max(n, m);
    return LAPACKE_dgelsy(by_columns, n, m, count, a, leading(n), b, leading(std::max(n, m)), pivots.data(), negligible,
                          rank);
}

/// The arguments are deduced from the place in the table.
template <auto routine, class... Arguments>
auto in_turn(Arguments... arguments) -> decltype(routine(arguments...)) {
    const BlasTurn turn;
    return routine(arguments...);
}

} // namespace

extern "C" const Lapack ritz_lapack{
    {in_turn<solve<double, LAPACKE_dgesv>>, in_turn<real_eigen>, in_turn<real_generalised_eigen>,
     in_turn<hermitian_eigen<double, LAPACKE_dsyev, LAPACKE_dsygvd>>, in_turn<real_multiply>},
    {in_turn<solve<Complex, LAPACKE_zgesv>>, in_turn<complex_eigen>, in_turn<complex_generalised_eigen>,
     in_turn<hermitian_eigen<Complex, LAPACKE_zheev, LAPACKE_zhegv>>, in_turn<complex_multiply>},
    in_turn<singular_values>,
    in_turn<least_squares>};

} // namespace ritz
