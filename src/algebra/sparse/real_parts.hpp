// A complex system as a real one of twice the size, with the two parts of each unknown in turn, as they lie in memory.
#pragma once

#include "algebra/sparse/sparse_matrix.hpp"

#include <span>

namespace ritz {

template <class Scalar>
auto real_parts(std::span<Scalar> values) {
    using Part = std::conditional_t<std::is_const_v<Scalar>, const double, double>;
    return std::span(reinterpret_cast<Part*>(values.data()), values.size_bytes() / sizeof(double));
}

/// The matrix that maps a + ib to `along_real` a + `along_imaginary` ib. The parts of a field are two fields.
SparseMatrix<double> real_equivalent(const SparseMatrix<Complex>& along_real,
                                     const SparseMatrix<Complex>& along_imaginary);

} // namespace ritz
