// Solves with P A Q = L D U, where L and U have unit diagonals, whichever method made them.
#pragma once

#include "algebra/direct/factorisation.hpp"
#include "algebra/direct/triangular.hpp"

namespace ritz {

/// L, or the transpose of U.
template <class Scalar>
struct Triangle {
    PanelMatrix<Scalar> matrix;
    /// For each pivot, its row in the whole matrix if this is L, and otherwise its column.
    std::vector<Index> unknowns;
};

template <class Scalar>
class TriangularFactors final : public Factorisation<Scalar> {
public:
    /// Without a second triangle, U is the transpose of L, or its adjoint if the matrix `is_hermitian`.
    /// `work` is what making them took, counted in the multiplications of a large dense product.
    TriangularFactors(std::vector<Triangle<Scalar>> triangles, std::vector<Scalar> pivots, bool is_hermitian,
                      double work, ThreadPool& pool);

    void solve(std::span<const Scalar> b, std::span<Scalar> x, Orientation orientation) override;
    double bytes() const override;
    double cost_in_solves() const override;

private:
    struct Side {
        LowerTriangle<Scalar> triangle;
        std::vector<Index> unknowns;
    };

    std::vector<Side> sides_;
    std::vector<Scalar> inverse_pivots_;
    std::vector<Scalar> scratch_;
    bool is_hermitian_;
    double work_;
};

/// How many solves that read so many entries cost as much as some work of a factorisation.
template <class Scalar>
double work_in_solves(double work, double entries) {
    constexpr double work_of_entry = is_complex<Scalar> ? 8 : 9;
    return work / (work_of_entry * entries);
}

extern template class TriangularFactors<double>;
extern template class TriangularFactors<Complex>;

} // namespace ritz
