// The entries and the products of a PetscMatrix.
#include "modules/petsc/petsc_matrix.hpp"

namespace ritz {
namespace {

template <class Visit>
void for_each_row(Index count, const RowSource<PetscScalar>& source, const Visit& visit) {
    MatrixRow<PetscScalar> row;
    for (Index local = 0; local < count; ++local) {
        row.clear();
        source(local, row);
        visit(local, row);
    }
}

void assemble(Mat matrix) {
    check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
}

PetscInt first_row_of(Mat matrix) {
    PetscInt first = 0;
    check(MatGetOwnershipRange(matrix, &first, nullptr));
    return first;
}

template <Orientation orientation>
PetscErrorCode multiply_shell(Mat shell, Vec x, Vec y) {
    PetscMatrix* matrix = nullptr;
    MatShellGetContext(shell, &matrix);
    return guarded(*matrix->ranks(), [&] {
        write_vector(y, [&](std::span<PetscScalar> result) { matrix->multiply(entries_of(x), result, orientation); });
    });
}

} // namespace

PetscMatrix::PetscMatrix(CommunicatorPtr ranks, LocalShape shape) : ranks_(std::move(ranks)), shape_(shape) {
    together(*ranks_, [&] {
        check(MatCreate(mpi_handle(*ranks_), matrix_.place()));
        check(MatSetSizes(matrix_, shape.rows, shape.columns, PETSC_DETERMINE, PETSC_DETERMINE));
        check(MatSetBlockSize(matrix_, shape.block_size));
        check(MatSetType(matrix_, MATAIJ));
        check(MatXAIJSetPreallocation(matrix_, shape.block_size, std::vector<PetscInt>(shape.rows + 1).data(),
                                      std::vector<PetscInt>(shape.rows + 1).data(), nullptr, nullptr));
        assemble(matrix_);
    });
}

PetscMatrix::PetscMatrix(CommunicatorPtr ranks, LocalShape shape, VectorMap<PetscScalar> product,
                         VectorMap<PetscScalar> adjoint)
    : ranks_(std::move(ranks)), shape_(shape), product_(std::move(product)), adjoint_product_(std::move(adjoint)) {
    // For real numbers, PETSc expects the transpose.
    constexpr MatOperation adjoint_kind =
        is_complex<PetscScalar> ? MATOP_MULT_HERMITIAN_TRANSPOSE : MATOP_MULT_TRANSPOSE;
    const auto offer = [&](MatOperation operation, PetscErrorCode (*function)(Mat, Vec, Vec)) {
        // The type that PETSc erases these to differs between its versions.
        [&]<class Erased>(PetscErrorCode (*set)(Mat, MatOperation, Erased)) {
            check(set(matrix_, operation, reinterpret_cast<Erased>(reinterpret_cast<void (*)()>(function))));
        }(MatShellSetOperation);
    };
    together(*ranks_, [&] {
        check(MatCreateShell(mpi_handle(*ranks_), shape.rows, shape.columns, PETSC_DETERMINE, PETSC_DETERMINE, this,
                             matrix_.place()));
        offer(MATOP_MULT, multiply_shell<Orientation::plain>);
        offer(adjoint_kind, multiply_shell<Orientation::adjoint>);
    });
}

PetscMatrix::PetscMatrix(CommunicatorPtr ranks, OwnedMatrix matrix)
    : ranks_(std::move(ranks)), matrix_(std::move(matrix)) {
    PetscInt rows = 0;
    PetscInt columns = 0;
    check(MatGetLocalSize(matrix_, &rows, &columns));
    shape_ = {static_cast<Index>(rows), static_cast<Index>(columns)};
}

void PetscMatrix::deliver(Mat action, Mat matrix) const {
    if (matrix != matrix_) {
        check(MatSetOption(matrix, MAT_NEW_NONZERO_ALLOCATION_ERR, PETSC_FALSE));
        check(MatCopy(matrix_, matrix, DIFFERENT_NONZERO_PATTERN));
    }
    // With -snes_mf_operator, this tells the matrix-free operator of the new point.
    if (action != matrix) assemble(action);
}

void PetscMatrix::set_rows(const RowSource<PetscScalar>& source) {
    together(*ranks_, [&] {
        prepare_pattern(source);
        const PetscInt first = first_row_of(matrix_);
        std::vector<PetscInt> columns;
        for_each_row(shape_.rows, source, [&](Index local, const MatrixRow<PetscScalar>& row) {
            const PetscInt number = first + local;
            columns.assign(row.columns.begin(), row.columns.end());
            check(
                MatSetValues(matrix_, 1, &number, std::ssize(columns), columns.data(), row.values.data(), ADD_VALUES));
        });
        assemble(matrix_);
    });
}

/// Whether the present pattern has all the entries, and not many more. An entry that is zero at times comes and goes.
bool PetscMatrix::has_room_for(const RowSource<PetscScalar>& source) const {
    std::size_t wanted = 0;
    std::size_t stored = 0;
    bool has_all = true;
    MatrixRow<PetscScalar> present;
    for_each_row(shape_.rows, source, [&](Index local, const MatrixRow<PetscScalar>& row) {
        if (!has_all) return;
        present.clear();
        read_row(local, present);
        has_all = std::ranges::all_of(
            row.columns, [&](Index column) { return std::ranges::binary_search(present.columns, column); });
        wanted += row.columns.size();
        stored += present.columns.size();
    });
    return has_all && stored <= 2 * wanted;
}

/// Leaves room for the rows, and zeros. Were two patterns to have one hash, PETSc would add the missing entries.
void PetscMatrix::prepare_pattern(const RowSource<PetscScalar>& source) {
    constexpr std::uint64_t multiplier = 0x100000001b3;
    PetscInt all_columns = 0;
    PetscInt first_column = 0;
    check(MatGetSize(matrix_, nullptr, &all_columns));
    check(MatGetOwnershipRangeColumn(matrix_, &first_column, nullptr));
    std::vector<PetscInt> own(shape_.rows);
    std::vector<PetscInt> foreign(shape_.rows);
    std::uint64_t hash = 0;
    for_each_row(shape_.rows, source, [&](Index local, const MatrixRow<PetscScalar>& row) {
        PetscInt count = 0;
        for (const Index column : row.columns) {
            hash = (hash + 1 + column) * multiplier;
            count += column >= first_column && column - first_column < shape_.columns ? 1 : 0;
        }
        hash *= multiplier;
        own[local] = std::min<PetscInt>(count, shape_.columns);
        foreign[local] = std::min<PetscInt>(std::ssize(row.columns) - count, all_columns - shape_.columns);
    });
    if (ranks_->combined(pattern_hash_ == hash, Combination::all) != 0) return check(MatZeroEntries(matrix_));
    const bool fits = pattern_hash_ && has_room_for(source);
    pattern_hash_ = hash;
    if (ranks_->combined(fits, Combination::all) != 0) return check(MatZeroEntries(matrix_));
    drop_solver();
    check(MatSeqAIJSetPreallocation(matrix_, 0, own.data()));
    check(MatMPIAIJSetPreallocation(matrix_, 0, own.data(), 0, foreign.data()));
    check(MatSetOption(matrix_, MAT_NEW_NONZERO_ALLOCATION_ERR, PETSC_FALSE));
    check(MatSetOption(matrix_, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
}

void PetscMatrix::read_row(Index row, MatrixRow<PetscScalar>& entries) const {
    const PetscInt number = first_row_of(matrix_) + row;
    PetscInt count = 0;
    const PetscInt* columns = nullptr;
    const PetscScalar* values = nullptr;
    check(MatGetRow(matrix_, number, &count, &columns, &values));
    entries.columns.insert(entries.columns.end(), columns, columns + count);
    entries.values.insert(entries.values.end(), values, values + count);
    check(MatRestoreRow(matrix_, number, &count, &columns, &values));
}

void PetscMatrix::multiply(View x, std::span<PetscScalar> y, Orientation orientation) {
    const bool is_plain = orientation == Orientation::plain;
    if (product_ && !is_plain && !adjoint_product_)
        throw Error("this `Mat` is a function, and has no transpose", "give it one with `transpose=`");
    if (product_) return (is_plain ? product_ : adjoint_product_)(x, y);
    together(*ranks_, [&] {
        check((is_plain ? MatMult : MatMultHermitianTranspose)(matrix_, vector_over(*ranks_, x),
                                                               vector_over(*ranks_, y)));
    });
}

PetscMatrix::Pointer PetscMatrix::derived(const std::function<PetscErrorCode(Mat*)>& make) const {
    OwnedMatrix result;
    together(*ranks_, [&] { check(make(result.place())); });
    return std::make_shared<PetscMatrix>(ranks_, std::move(result));
}

PetscMatrix::Pointer PetscMatrix::adjoint() const {
    return derived([&](Mat* result) { return MatHermitianTranspose(matrix_, MAT_INITIAL_MATRIX, result); });
}

PetscMatrix::Pointer PetscMatrix::times(const DistributedMatrix& right) const {
    return derived([&](Mat* result) {
        return MatMatMult(matrix_, static_cast<const PetscMatrix&>(right), MAT_INITIAL_MATRIX, PETSC_DEFAULT, result);
    });
}

} // namespace ritz
