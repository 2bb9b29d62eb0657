// Separates the unknowns that their own row fixes from those left to a solver. A row fixes its unknown if the
// matrix's origin says that it holds a condition, or if it has nothing but its diagonal: sizes play no part.
// A matrix that is symmetric but for those rows then counts as symmetric.
#pragma once

#include "algebra/sparse/matrix_share.hpp"
#include "algebra/sparse/sparse_operations.hpp"

namespace ritz {

struct FreeUnknowns {
    /// Increasing.
    std::vector<Index> rows;
    /// For each row of the matrix, its place in `rows`, or no_index.
    std::vector<Index> places;

    Index count() const { return static_cast<Index>(rows.size()); }
    bool contains(Index row) const { return places[row] != no_index; }
};

/// For each row of a matrix, its diagonal entry and the sum of its other entries' magnitudes.
template <class Scalar>
struct RowSummary {
    explicit RowSummary(const MatrixShare<Scalar>& matrix);

    std::vector<Scalar> diagonal;
    std::vector<double> others;
};

/// Its members take the matrix that it was made from, or an equal one, and every rank must call them.
template <class Scalar>
class Reduction {
public:
    /// Throws an Error for an entry that is not finite and for a row of zeros.
    Reduction(const MatrixShare<Scalar>& matrix, const RowSummary<Scalar>& rows);

    const FreeUnknowns& free() const { return free_; }
    /// The rows that are not free.
    std::vector<Index> held() const;

    /// The right side of the free rows, with the fixed unknowns' terms moved to it. Its other entries are zero.
    std::vector<Scalar> right_side(const MatrixShare<Scalar>& matrix, std::span<const Scalar> b,
                                   Orientation orientation) const;
    void clear_held(std::span<Scalar> vector) const;
    /// Once the free unknowns are known, sets the fixed ones. Gives an equation that they contradict, or no_index.
    Index complete(const MatrixShare<Scalar>& matrix, std::span<const Scalar> b, std::span<Scalar> x,
                   Orientation orientation) const;

private:
    struct FixedRow {
        Index row;
        Scalar diagonal;
        bool penalised;
    };

    /// An entry off the diagonal in a fixed row or column.
    struct Coupling {
        /// In `fixed_`.
        Index place;
        Index other;
        Scalar value;
    };

    /// Those of the matrix so oriented, but not conjugated.
    const std::vector<Coupling>& in_fixed_rows(Orientation orientation) const {
        return orientation == Orientation::plain ? row_couplings_ : column_couplings_;
    }
    const std::vector<Coupling>& in_fixed_columns(Orientation orientation) const {
        return orientation == Orientation::plain ? column_couplings_ : row_couplings_;
    }
    void find_stranded(const MatrixShare<Scalar>& matrix, const RowSummary<Scalar>& rows);
    Index contradicted_row(const MatrixShare<Scalar>& matrix, std::span<const Scalar> b, std::span<const Scalar> x,
                           Orientation orientation) const;

    FreeUnknowns free_;
    std::vector<FixedRow> fixed_;
    /// Unknowns that meet only fixed ones, as the pressure of a cell whose nodes are all on walls. They are set to 0.
    std::vector<Index> stranded_;
    /// This rank's.
    std::vector<Coupling> row_couplings_, column_couplings_;
};

} // namespace ritz
