// What a matrix knows of the problem that it comes from, so that no solver has to guess it from the entries.
// An operation passes on what stays true of its result, and drops the rest.
#pragma once

#include "algebra/sparse/sparse_operations.hpp"
#include "base/point.hpp"

#include <cstdint>

namespace ritz {

struct TracedForm;

/// The unknowns of one field have one unit, as those of a component of the velocity do. So have its equations.
struct FieldLayout {
    static constexpr int most_fields = 32;

    int count() const { return static_cast<int>(quantities.size()); }

    /// For each unknown.
    std::vector<std::uint8_t> fields;
    /// For each field, the number of the vector or scalar that it is a component of.
    std::vector<int> quantities;
    /// The unknowns of vertices that are in no cell, increasing. No form has a term in them.
    std::vector<Index> lone;
};

/// A penalty of this size stands for an infinite one, however large the other entries are.
inline constexpr double infinite_penalty = 1e30;

/// A condition that the entries do not show: the unknown `row` is the sum of its terms, plus a value (ties.hpp).
struct Tie {
    struct Term {
        Index column = 0;
        Complex weight;
    };

    Index row = 0;
    /// In unknowns that are not tied themselves.
    std::vector<Term> terms;
    /// A right side holds the value times this.
    Complex scale = 1;
};

/// Of a square matrix. Any part may be missing.
struct MatrixOrigin {
    bool is_condition(Index row) const;

    std::shared_ptr<const FieldLayout> layout;
    /// Gives the position of each unknown.
    std::function<std::vector<Point>()> coordinates;
    /// The rows that hold a boundary condition, increasing: by an infinite penalty, or by their diagonal alone.
    std::vector<Index> penalised;
    std::vector<Index> cleared;
    /// By increasing row, which is in neither of those lists.
    std::vector<Tie> ties;
    std::shared_ptr<const TracedForm> form;
};

/// Of `sum`, which was made from `blocks`. A condition holds if the other blocks are negligible in its row.
template <class Scalar>
OriginPtr origin_of_sum(const SparseMatrix<Scalar>& sum, const std::vector<PlacedBlock<Scalar>>& blocks);

/// These take and give null. Of the matrix times a factor that is not zero; of its transpose; of its conjugate; of
/// any matrix of the same unknowns; and of the matrix after a change in some rows.
OriginPtr origin_of_multiple(const OriginPtr& origin, Complex factor = 1);
OriginPtr origin_of_transpose(const OriginPtr& origin);
OriginPtr origin_of_conjugate(const OriginPtr& origin);
OriginPtr origin_of_unknowns(const OriginPtr& origin);
OriginPtr origin_after_edit(const OriginPtr& origin, std::vector<Index> rows);

} // namespace ritz
