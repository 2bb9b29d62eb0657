// The equations of a linear system's free unknowns, and how well a vector solves them.
//
// Row i is judged against the size of its own terms,  t_i = |b_i| + sum over j of |a_ij| s_j,  where s_j is the
// largest magnitude in the field of unknown j. No change of the unit of a field or an equation, and no penalty,
// alters r_i / t_i. Vectors have the whole matrix's size, with zeros for the unknowns that are not free.
#pragma once

#include "algebra/solver_options.hpp"
#include "algebra/system/balance.hpp"
#include "algebra/system/fields.hpp"
#include "algebra/system/reduction.hpp"
#include "algebra/system/scaling.hpp"

namespace ritz {

/// One system to be solved. The matrix equals the one that the Equations were made from.
template <class Scalar>
struct LinearSystem {
    const MatrixShare<Scalar>& matrix;
    Orientation orientation = Orientation::plain;
    std::span<const Scalar> right_side;
};

template <class Scalar>
struct Verdict {
    /// b - A x, and the size of each row's terms.
    std::vector<Scalar> residual;
    std::vector<double> terms;
    /// The largest residual of a row beside its terms.
    double backward_error = 0;
    /// The same beside what drives the fields.
    double unexplained = 0;
    /// The same again, but only where the solution has grown until its terms drown the right side.
    double drowned = 0;
};

/// Every rank must make it, and call its members that take a system.
template <class Scalar>
class Equations {
public:
    /// Throws an Error for an entry that is not finite and for a row of zeros.
    Equations(const MatrixShare<Scalar>& matrix, ThreadPool& pool) : Equations(matrix, RowSummary(matrix), pool) {}

    const Reduction<Scalar>& reduction() const { return reduction_; }
    const FreeUnknowns& free() const { return reduction_.free(); }
    const Fields& fields() const { return fields_; }
    /// Whether each free unknown has a real part above zero there.
    bool has_positive_diagonal() const { return has_positive_diagonal_; }
    const Balance& balance() const { return balance_; }
    /// The balance, for each unknown.
    Scaling scaling() const;
    /// For each field, the sum of the magnitudes of a row's entries in its free columns.
    std::span<const double> field_sums(Index row) const { return sums_in(row_sums_, row); }
    double bytes() const;

    /// The fields' sizes, but for an unknown that another field constrains at least what the other terms of its rows
    /// would make it. A velocity at rest is then no finer a matter than the balance of forces that it comes from.
    std::vector<double> sizes_to_iterate_by(const LinearSystem<Scalar>& system, std::span<const Scalar> x);

    /// The size of each row's terms, if the fields have these `sizes`.
    std::vector<double> terms(const LinearSystem<Scalar>& system, std::span<const double> sizes);
    /// `sizes` has an entry for each field. If `x` is not finite, the errors are infinite.
    Verdict<Scalar> judge(const LinearSystem<Scalar>& system, std::span<const Scalar> x, std::span<const double> sizes);
    /// The backward error if each unknown were a field of its own.
    double componentwise_error(const LinearSystem<Scalar>& system, std::span<const Scalar> x,
                               std::span<const Scalar> residual) const;
    /// For each row, what its own field has to balance: the right side, and the terms of the other fields.
    std::vector<double> drive(const LinearSystem<Scalar>& system, std::span<const Scalar> x,
                              std::span<const double> sizes);

private:
    Equations(const MatrixShare<Scalar>& matrix, RowSummary<Scalar> rows, ThreadPool& pool);

    std::vector<double> sum_by_field(const MatrixShare<Scalar>& matrix, Orientation orientation) const;
    const std::vector<double>& sums_for(const LinearSystem<Scalar>& system);
    std::span<const double> sums_in(const std::vector<double>& table, Index row) const {
        return {table.data() + std::size_t(row) * fields_.count(), std::size_t(fields_.count())};
    }
    BlockSizes block_sizes() const;

    ThreadPool& pool_;
    Reduction<Scalar> reduction_;
    Fields fields_;
    bool has_positive_diagonal_ = true;
    std::vector<double> row_sums_;
    /// Made for the first adjoint system.
    std::vector<double> column_sums_;
    BlockSizes blocks_;
    Balance balance_;
};

/// Where a solution is small, good factors leave it less accurate than its field as a whole, by up to this factor.
inline constexpr double componentwise_allowance = 1e3;

/// A Verdict that is more unexplained than this is no solution.
inline constexpr double most_unexplained = 1e-2;

/// Warns that the matrix is singular or nearly so, if that is what `unexplained` says.
void warn_if_unexplained(double unexplained, const SolverOptions& options);

extern template class Equations<double>;
extern template class Equations<Complex>;

} // namespace ritz
