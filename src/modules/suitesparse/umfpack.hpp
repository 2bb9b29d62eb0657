// UMFPACK's four families of C functions, for real or complex entries and 32-bit or 64-bit indices, behind one
// interface.
#pragma once

#include "algebra/solver_options.hpp"
#include "algebra/sparse/sparse_operations.hpp"

#include <optional>
#include <variant>

namespace ritz {

/// A square matrix as SuiteSparse takes it.
template <class Scalar>
struct CompressedColumns {
    std::vector<Integer> starts{0};
    std::vector<Integer> rows;
    std::vector<Scalar> values;

    Integer size() const { return std::ssize(starts) - 1; }
};

/// A symbolic or numeric object, which only the family that made it can read.
struct UmfpackObject {
    std::unique_ptr<void, void (*)(void*)> handle{nullptr, nullptr};
    bool wide_indices = true;
};

/// P S A Q = L U, in UMFPACK's packed form.
template <class Scalar>
class PackedLu {
public:
    enum class Side { lower, upper };

    /// L by rows, or U by columns.
    struct Triangle {
        std::vector<Integer> starts;
        /// In the width that UMFPACK gave them, since a copy would raise the peak of memory.
        std::variant<std::vector<Index>, std::vector<Integer>> indices;
        std::vector<Scalar> values;
    };

    struct Pivots {
        std::vector<Integer> rows;
        std::vector<Integer> columns;
        /// The diagonal of U.
        std::vector<Scalar> values;
        /// The diagonal of S, in the order of A's rows.
        std::vector<double> scales;
    };

    struct Counts {
        double bytes;
        double entries;
        double products;
    };

    PackedLu(UmfpackObject numeric, Integer size, Counts counts)
        : numeric_(std::move(numeric)), size_(size), counts_(counts) {}

    std::vector<Scalar> solve(const std::vector<Scalar>& right, Orientation orientation) const;
    Pivots pivots() const;
    Triangle factor(Side side) const;
    const Counts& counts() const { return counts_; }

private:
    UmfpackObject numeric_;
    Integer size_;
    Counts counts_;
};

/// An order in which to take pivots from the diagonal, and the memory that factorising in it should need.
struct DiagonalPlan {
    std::vector<Integer> order;
    double bytes = 0;
};

/// Factorises matrices that have the pattern of the first.
template <class Scalar>
class UmfpackAnalysis {
public:
    /// Without a plan, UMFPACK follows its unsymmetric strategy.
    UmfpackAnalysis(const CompressedColumns<Scalar>& matrix, const Pivoting& pivoting,
                    std::optional<DiagonalPlan> plan);

    /// Null if the matrix is singular.
    std::unique_ptr<PackedLu<Scalar>> factorise(const CompressedColumns<Scalar>& matrix);

private:
    void analyse(const CompressedColumns<Scalar>& matrix, bool wide_indices);

    Pivoting pivoting_;
    std::optional<DiagonalPlan> plan_;
    UmfpackObject symbolic_;
};

} // namespace ritz
