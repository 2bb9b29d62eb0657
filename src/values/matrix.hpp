// `matrix` and `matrix<complex>`: a sparse matrix, and how systems with it are to be solved.
#pragma once

#include "algebra/linear_solver.hpp"
#include "values/scalar_names.hpp"

#include <map>

namespace ritz {

/// The order and the format in which a matrix lists its entries.
enum class MatrixLayout { coordinates, rows, columns };

/// Copies share their entries until one of them changes.
template <class Scalar>
class Matrix {
public:
    static std::string script_name() { return with_scalar<Scalar>("matrix"); }

    Matrix() = default;
    explicit Matrix(MatrixPtr<Scalar> entries) : entries_(std::move(entries)) {}
    explicit Matrix(SparseMatrix<Scalar> entries)
        : entries_(std::make_shared<SparseMatrix<Scalar>>(std::move(entries))) {}

    /// Under `mpirun` this gathers a matrix that is spread over the ranks. Products with arrays and solves take the
    /// second, which leaves it so.
    const MatrixPtr<Scalar>& entries() const;
    const MatrixPtr<Scalar>& entries_or_share() const { return entries_->ranks ? entries_ : entries(); }
    Integer row_count() const { return entries_->row_count(); }
    Integer column_count() const { return entries_->column_count(); }

    /// These two throw an Error for a place outside the matrix.
    Scalar get(Integer row, Integer column) const;
    void set(Integer row, Integer column, Scalar value);

    /// Keeps the solver's options.
    void replace_entries(SparseMatrix<Scalar> entries);

    SolverOptions solver;
    MatrixLayout layout = MatrixLayout::coordinates;

private:
    Index find(Integer row, Integer column) const;

    mutable MatrixPtr<Scalar> entries_ = std::make_shared<SparseMatrix<Scalar>>();
    /// Entries outside the pattern wait here until the whole is needed, so that filling a matrix takes linear time.
    mutable std::map<std::pair<Index, Index>, Scalar> additions_;
    /// The entries, if `set` has copied them. Those that came from elsewhere may be known to the assembler's cache.
    std::weak_ptr<SparseMatrix<Scalar>> own_copy_;
};

extern template class Matrix<double>;
extern template class Matrix<Complex>;

} // namespace ritz
