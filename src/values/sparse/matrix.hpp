// `matrix` and `matrix<complex>`: a sparse matrix, and how systems with it are to be solved.
#pragma once

#include "algebra/solver_options.hpp"
#include "algebra/sparse/matrix_share.hpp"
#include "algebra/sparse/sparse_operations.hpp"
#include "values/numbers/scalar_names.hpp"

#include <map>

namespace ritz {

/// The order and the format in which a matrix lists its entries.
enum class MatrixLayout { coordinates, rows, columns };

/// Copies share their entries until one of them changes. New entries and a larger size wait until the whole is needed,
/// so that a small change takes little time.
template <class Scalar>
class Matrix {
public:
    static std::string script_name() { return with_scalar<Scalar>("matrix"); }

    Matrix() = default;
    explicit Matrix(MatrixShare<Scalar> entries) : entries_(std::move(entries)) {}
    explicit Matrix(SparseMatrix<Scalar> entries) { replace_entries(std::move(entries)); }
    /// Entries at one place are summed. They must lie inside it.
    Matrix(Integer row_count, Integer column_count, const std::vector<Triplet<Scalar>>& entries = {});

    /// This rank's share, which serves products with arrays and solves. It never changes.
    const MatrixShare<Scalar>& share() const;
    Integer row_count() const { return std::max(entries_.row_count(), least_row_count_); }
    Integer column_count() const { return std::max(entries_.column_count(), least_column_count_); }

    /// y = A x, or A^H x. Every rank must call it.
    void multiply(VectorView<Scalar> x, VectorSpan<Scalar> y, ThreadPool& pool, Orientation orientation) const;

    /// Keeps the solver's options.
    void replace_entries(SparseMatrix<Scalar> entries);

    // A matrix that is spread over ranks is whole after any of these, so every rank must call them.

    const MatrixPtr<Scalar>& gather() const;
    /// These two throw an Error for a place outside the matrix.
    Scalar gather_entry(Integer row, Integer column) const;
    void set(Integer row, Integer column, Scalar value);
    Integer gather_entry_count() const;
    /// Keeps the entries that still fit.
    void resize(Integer row_count, Integer column_count);
    /// Adds a multiple of `block`, whose first entry goes to (`row`, `column`). It must fit.
    void add(Scalar factor, const Matrix& block, Index row = 0, Index column = 0);

    SolverOptions solver;
    MatrixLayout layout = MatrixLayout::coordinates;

private:
    bool has_grown() const { return row_count() > entries_.row_count() || column_count() > entries_.column_count(); }
    Index gather_and_find(Integer row, Integer column) const;
    /// Whether adding the block's entries one by one is quicker than a new matrix, and leaves the conditions alone.
    bool is_small_beside(const Matrix& block, Index row) const;
    template <class Visit>
    void for_each_stored(const Visit& visit) const;

    mutable MatrixShare<Scalar> entries_;
    Index least_row_count_ = 0;
    Index least_column_count_ = 0;
    /// The entries outside the pattern.
    mutable std::map<std::pair<Index, Index>, Scalar> additions_;
    /// The rows that held a condition until `set` changed them, which the origin has yet to be told.
    mutable std::vector<Index> edited_conditions_;
    /// The entries, if `set` has copied them. Those that came from elsewhere may be in the cache.
    std::weak_ptr<SparseMatrix<Scalar>> own_copy_;
    /// They have been handed out since, and the cache may know them by their pointer.
    mutable bool is_published_ = true;
};

extern template class Matrix<double>;
extern template class Matrix<Complex>;

} // namespace ritz
