// `Mat` and `Mat<complex>`: a matrix whose rows are spread over the ranks, and PETSc's solver for it.
#pragma once

#include "algebra/sparse/sparse_matrix.hpp"
#include "parallel/numbering.hpp"
#include "parallel/petsc_module.hpp"
#include "runtime/session.hpp"
#include "values/numbers/scalar_names.hpp"

#include <map>

namespace ritz {

/// Starts MPI and PETSc, unless that is done.
template <class Scalar>
const PetscModule<Scalar>& petsc(Session& session);

/// Throws an Error unless a PETSc vector of this numbering has `size` entries on this rank.
void require_owned(const Numbering& numbering, std::size_t size);

/// Throws `failure`, or only warns if the script has set the limit of iterations that was reached, and would not catch
/// it. Scripts for FreeFEM go on from such a result.
void report_failure(Session& session, const PetscOutcome& outcome, const Error& failure);

/// Which unknowns a Mat has, whatever its scalars.
class MatLayout {
public:
    static std::string script_name() { return "any Mat"; }

    bool is_distributed() const { return rows_ != nullptr; }
    /// Those of the result of a product, and of what it multiplies.
    const NumberingPtr& rows(Orientation orientation = Orientation::plain) const;
    const NumberingPtr& columns(Orientation orientation = Orientation::plain) const {
        return rows(opposite(orientation));
    }
    const Communicator& ranks() const { return *rows()->ranks(); }
    /// Also on each rank.
    bool is_square() const { return rows()->starts() == columns()->starts(); }

protected:
    NumberingPtr rows_;
    NumberingPtr columns_;
};

template <class Scalar>
class Mat;
template <class Scalar>
using MatPtr = std::shared_ptr<Mat<Scalar>>;

template <class Scalar>
struct MatBlock {
    /// Null for a multiple of the identity, which may be zero.
    MatPtr<Scalar> matrix;
    Orientation orientation = Orientation::plain;
    Scalar diagonal = 0;
    /// It stands for an array, so a neighbour knows its unknowns better.
    bool is_array = false;
};

/// Row after row.
template <class Scalar>
using MatBlocks = std::vector<std::vector<MatBlock<Scalar>>>;

template <class Scalar>
struct FieldChoice {
    /// For each owned row: its field, from 0, or -1 for none.
    std::optional<std::vector<int>> fields;
    std::vector<std::string> names;
    /// Optional: stands for the Schur complement on the last field.
    MatPtr<Scalar> complement;
};

/// What `set` has said.
template <class Scalar>
struct MatSettings {
    /// Without its splits, which follow from the choices.
    KrylovSettings<Scalar> krylov;
    FieldChoice<Scalar> split;
    /// For the fields that are split in turn.
    std::map<std::size_t, FieldChoice<Scalar>> inner_splits;
    /// Its solver serves its field in the block matrix that it is part of.
    bool serves_parent = false;
};

/// All ranks make each call together. A copy has entries of its own, unless it is of blocks or a function.
template <class Scalar>
class Mat : public MatLayout {
public:
    using ScriptBase = MatLayout;
    static std::string script_name() { return with_scalar<Scalar>("Mat"); }

    Mat() = default;
    /// With no entries yet.
    Mat(Session& session, NumberingPtr rows, NumberingPtr columns);
    /// With products, and no entries at all.
    Mat(Session& session, NumberingPtr rows, NumberingPtr columns, VectorMap<Scalar> product,
        VectorMap<Scalar> adjoint);
    /// It follows the later changes of its blocks.
    Mat(Session& session, MatBlocks<Scalar> blocks);
    Mat(const Mat& other) { take(other); }
    Mat(Mat&&) noexcept = default;
    Mat& operator=(const Mat&) = delete;
    Mat& operator=(Mat&&) = delete;
    ~Mat() = default;

    /// `A = B`. With the same sizes, a solver that is running goes on, and A keeps its settings unless B has some.
    void take(const Mat& other);
    /// Takes the rows that this rank owns.
    void assign(const SparseMatrix<Scalar>& local);
    void assign(const RowSource<Scalar>& source);
    /// Throws an Error for a matrix of blocks.
    void edit_rows(const std::function<void(Index row, MatrixRow<Scalar>& entries)>& edit);
    /// With the entries of `entries`, whose sizes are those of the numberings.
    static Mat holding(Session& session, NumberingPtr rows, NumberingPtr columns,
                       const DistributedMatrix<Scalar>& entries);
    void set_block_size(int size);

    /// PETSc's matrix, with the blocks and the settings as they are now.
    const DistributedPtr<Scalar>& current();
    /// These throw an Error if it has no entries yet, and the second also if it is a function.
    const DistributedPtr<Scalar>& filled();
    const DistributedMatrix<Scalar>& entries();

    const MatBlocks<Scalar>& blocks() const { return blocks_; }
    /// Whether it is `other`, or has it among its blocks at any depth.
    bool contains(const Mat& other) const;

    const std::optional<MatSettings<Scalar>>& settings() const { return settings_; }
    MatSettings<Scalar>& change_settings();

    /// These two take and give owned vectors.
    std::vector<Scalar> multiply(Session& session, VectorView<Scalar> x, Orientation orientation);
    std::vector<Scalar> solve(Session& session, VectorView<Scalar> b, std::vector<Scalar> x, Orientation orientation);

    /// Optional: is told of each solve.
    std::function<void(const PetscOutcome&)> on_solve;

private:
    /// How often the entries and the settings have changed, those of the blocks included.
    struct Revision {
        Integer entries = 0;
        Integer settings = 0;
    };

    Revision revision() const;
    LocalShape shape() const;

    const PetscModule<Scalar>* petsc_ = nullptr;
    DistributedPtr<Scalar> matrix_;
    bool has_entries_ = false;
    bool is_function_ = false;
    MatBlocks<Scalar> blocks_;
    std::optional<MatSettings<Scalar>> settings_;
    Revision changes_;
    /// What `matrix_` has been told.
    Revision applied_{-1, -1};
};

extern template class Mat<double>;
extern template class Mat<Complex>;

} // namespace ritz
