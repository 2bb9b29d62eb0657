#include "values/petsc/mat.hpp"

#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/sparse_operations.hpp"
#include "algebra/sparse/ties.hpp"
#include "parallel/job.hpp"
#include "runtime/catching.hpp"
#include "values/petsc/mat_blocks.hpp"
#include "values/petsc/mat_settings.hpp"

namespace ritz {

template <class Scalar>
const PetscModule<Scalar>& petsc(Session& session) {
    if constexpr (is_complex<Scalar>)
        return session.job->start_complex(session.settings.arguments);
    else
        return session.job->start(session.settings.arguments);
}

void require_owned(const Numbering& numbering, std::size_t size) {
    if (size != numbering.owned().size())
        throw Error(fmt::format("this array has {} entries, but PETSc's vector has {} on this rank", size,
                                numbering.owned_count()),
                    "`ChangeNumbering(A, u[], x)` turns a local array into PETSc's");
}

void report_failure(Session& session, const PetscOutcome& outcome, const Error& failure) {
    if (!outcome.is_at_given_limit || session.service<Catching>().depth > 0) throw failure;
    if (session.job->world()->rank() == 0) session.warn(failure.what(), failure.help());
}

const NumberingPtr& MatLayout::rows(Orientation orientation) const {
    if (!is_distributed())
        throw Error("this `Mat` has no distribution yet", "give it one with `MatCreate(Th, A, Pk)` of macro_ddm.idp");
    return orientation == Orientation::plain ? rows_ : columns_;
}

template <class Scalar>
Mat<Scalar>::Mat(Session& session, NumberingPtr rows, NumberingPtr columns) : petsc_(&petsc<Scalar>(session)) {
    rows_ = std::move(rows);
    columns_ = std::move(columns);
    if (rows_->ranks()->size() != columns_->ranks()->size()) fail("the rows and the columns are on different ranks");
    matrix_ = petsc_->make_matrix(rows_->ranks(), shape());
}

template <class Scalar>
Mat<Scalar>::Mat(Session& session, NumberingPtr rows, NumberingPtr columns, VectorMap<Scalar> product,
                 VectorMap<Scalar> adjoint)
    : petsc_(&petsc<Scalar>(session)), has_entries_(true), is_function_(true) {
    rows_ = std::move(rows);
    columns_ = std::move(columns);
    matrix_ = petsc_->make_operator(rows_->ranks(), shape(), std::move(product), std::move(adjoint));
}

template <class Scalar>
Mat<Scalar>::Mat(Session& session, MatBlocks<Scalar> blocks)
    : petsc_(&petsc<Scalar>(session)), has_entries_(true), blocks_(std::move(blocks)) {
    std::tie(rows_, columns_) = number_blocks(blocks_);
    matrix_ = petsc_->make_matrix(rows_->ranks(), shape());
}

template <class Scalar>
LocalShape Mat<Scalar>::shape() const {
    return {rows_->owned_count(), columns_->owned_count(), rows_ == columns_ ? rows_->block_size() : 1};
}

template <class Scalar>
void Mat<Scalar>::take(const Mat& other) {
    if (&other == this) return;
    if (other.contains(*this)) fail("a `Mat` cannot be given a matrix of which it is a block");
    const bool fits = is_distributed() && other.is_distributed() && !is_function_ && !other.is_function_ &&
                      rows_->starts() == other.rows_->starts() && columns_->starts() == other.columns_->starts();
    // The counts must grow, though the blocks that had a share in them go.
    changes_ = revision();
    ++changes_.entries;
    if (!fits || other.settings_ || !blocks_.empty() || !other.blocks_.empty()) ++changes_.settings;
    if (!fits || other.settings_) settings_ = other.settings_;
    MatLayout::operator=(other);
    petsc_ = other.petsc_;
    blocks_ = other.blocks_;
    has_entries_ = other.has_entries_;
    is_function_ = other.is_function_;
    if (!is_distributed() || is_function_) {
        matrix_ = other.matrix_;
        return;
    }
    if (!fits) matrix_ = petsc_->make_matrix(rows_->ranks(), other.matrix_->shape());
    if (blocks_.empty())
        matrix_->set_rows([&](Index row, MatrixRow<Scalar>& into) { other.matrix_->read_row(row, into); });
}

template <class Scalar>
void Mat<Scalar>::assign(const SparseMatrix<Scalar>& local) {
    require_no_ties(local.origin, "fill a `Mat`");
    const Numbering& numbering = *columns();
    // A border of a few columns is owned by one rank, and each gives its rows of all of them.
    const bool has_all_columns = local.column_count() == numbering.total() && numbering.local_count() == 0;
    const bool is_idle = rows_->local_count() == 0 || (numbering.local_count() == 0 && local.values.empty());
    if (!is_idle && (local.row_count() != rows_->local_count() ||
                     (local.column_count() != numbering.local_count() && !has_all_columns)))
        throw Error(fmt::format("a {} x {} matrix does not fit this `Mat`, whose local size is {} x {}",
                                local.row_count(), local.column_count(), rows_->local_count(), numbering.local_count()),
                    "assemble it with the mesh and the finite element that the `Mat` was made for");
    assign([&](Index position, MatrixRow<Scalar>& row) {
        if (is_idle) return;
        for_each_in_row(local, rows_->owned()[position], [&](Index column, Scalar value) {
            row.add(has_all_columns ? column : numbering.numbers()[column], value);
        });
    });
}

template <class Scalar>
void Mat<Scalar>::assign(const RowSource<Scalar>& source) {
    if (is_function_) fail("this `Mat` is a function, and cannot be given entries");
    changes_ = revision();
    ++changes_.entries;
    blocks_.clear();
    matrix_->set_rows(with_diagonal(*this, source));
    has_entries_ = true;
}

template <class Scalar>
void Mat<Scalar>::edit_rows(const std::function<void(Index row, MatrixRow<Scalar>& entries)>& edit) {
    if (!blocks_.empty())
        throw Error("this `Mat` is made of blocks",
                    "change those, or first make it one matrix with `MatConvert(A, B)`");
    const DistributedMatrix<Scalar>& old = entries();
    std::vector<MatrixRow<Scalar>> edited(rows_->owned_count());
    for (Index row = 0; row < std::ssize(edited); ++row) {
        old.read_row(row, edited[row]);
        edit(row, edited[row]);
    }
    assign([&](Index row, MatrixRow<Scalar>& into) { into = edited[row]; });
}

template <class Scalar>
Mat<Scalar> Mat<Scalar>::holding(Session& session, NumberingPtr rows, NumberingPtr columns,
                                 const DistributedMatrix<Scalar>& entries) {
    Mat matrix(session, std::move(rows), std::move(columns));
    matrix.assign([&](Index row, MatrixRow<Scalar>& into) { entries.read_row(row, into); });
    return matrix;
}

template <class Scalar>
void Mat<Scalar>::set_block_size(int size) {
    LocalShape wanted = current()->shape();
    if (is_function_ || std::exchange(wanted.block_size, size) == size) return;
    const bool divides = size > 0 && wanted.rows % size == 0 && wanted.columns % size == 0;
    if (ranks().combined(divides, Combination::all) == 0)
        fail("`bs={}` does not divide the number of unknowns of every rank", size);
    const DistributedPtr<Scalar> old = std::exchange(matrix_, petsc_->make_matrix(rows_->ranks(), wanted));
    matrix_->set_rows([&](Index row, MatrixRow<Scalar>& into) { old->read_row(row, into); });
    ++changes_.settings;
}

template <class Scalar>
auto Mat<Scalar>::revision() const -> Revision {
    Revision sum = changes_;
    for_each_block(blocks_, [&](const Mat& block) {
        sum.entries += block.revision().entries;
        sum.settings += block.revision().settings;
    });
    return sum;
}

template <class Scalar>
bool Mat<Scalar>::contains(const Mat& other) const {
    bool found = this == &other;
    for_each_block(blocks_, [&](const Mat& block) { found = found || block.contains(other); });
    return found;
}

template <class Scalar>
const DistributedPtr<Scalar>& Mat<Scalar>::current() {
    rows();
    for_each_block(blocks_, [](Mat& block) {
        if (block.is_function_) fail("a `Mat` that is a function cannot be a block of another");
        block.current();
    });
    const Revision now = revision();
    if (!blocks_.empty() && now.entries != applied_.entries) fill_from_blocks(*this, *matrix_);
    if (settings_ && now.settings != applied_.settings) matrix_->configure(krylov_settings(*this, *settings_));
    applied_ = now;
    return matrix_;
}

template <class Scalar>
const DistributedPtr<Scalar>& Mat<Scalar>::filled() {
    if (rows(); !has_entries_)
        throw Error("this `Mat` has no entries yet", "assign it a local matrix: `A = a(Vh, Vh);`");
    return current();
}

template <class Scalar>
const DistributedMatrix<Scalar>& Mat<Scalar>::entries() {
    if (is_function_) fail("this `Mat` is a function, and has no entries");
    return *filled();
}

template <class Scalar>
MatSettings<Scalar>& Mat<Scalar>::change_settings() {
    rows();
    ++changes_.settings;
    return settings_ ? *settings_ : settings_.emplace();
}

template <class Scalar>
std::vector<Scalar> Mat<Scalar>::multiply(Session& session, VectorView<Scalar> x, Orientation orientation) {
    require_owned(*columns(orientation), x.size());
    std::vector<Scalar> y(rows(orientation)->owned_count());
    if (!has_entries_) session.warn("this `Mat` has no entries yet, so the product is zero");
    // A script's function may give this Mat another.
    const DistributedPtr<Scalar> held = current();
    held->multiply(x, y, orientation);
    return y;
}

template <class Scalar>
std::vector<Scalar> Mat<Scalar>::solve(Session& session, VectorView<Scalar> b, std::vector<Scalar> x,
                                       Orientation orientation) {
    session.check_interruption();
    require_owned(*rows(orientation), b.size());
    x.resize(columns(orientation)->owned_count());
    if (!settings_) change_settings().krylov.options = options_so_far(session);
    const DistributedPtr<Scalar> held = filled();
    try {
        held->solve(b, x, orientation);
    } catch (const Error& failure) {
        if (!held->last_solve().is_at_given_limit) throw;
        report_failure(session, held->last_solve(), failure);
    }
    if (on_solve) on_solve(held->last_solve());
    return x;
}

template const PetscModule<double>& petsc(Session&);
template const PetscModule<Complex>& petsc(Session&);
template class Mat<double>;
template class Mat<Complex>;

} // namespace ritz
