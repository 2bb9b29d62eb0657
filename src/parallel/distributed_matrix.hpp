// A matrix whose rows are spread over the ranks, and how PETSc is to solve systems with it.
#pragma once

#include "algebra/failures.hpp"
#include "algebra/linear_map.hpp"
#include "base/communicator.hpp"

#include <algorithm>

namespace ritz {

/// Columns are numbered across all ranks. They may come in any order, and entries of one column are summed.
template <class Scalar>
struct MatrixRow {
    std::vector<Index> columns;
    std::vector<Scalar> values;

    void add(Index column, Scalar value) {
        columns.push_back(column);
        values.push_back(value);
    }
    void clear() {
        columns.clear();
        values.clear();
    }
};

/// Fills the empty `entries` with those of one of this rank's rows. It is asked for each row more than once.
template <class Scalar>
using RowSource = std::function<void(Index row, MatrixRow<Scalar>& entries)>;

/// How many rows this rank has, and how many entries of a vector that the matrix multiplies. The ranks' parts follow
/// one another.
struct LocalShape {
    Index rows = 0;
    Index columns = 0;
    /// How many unknowns each node has, for multigrid.
    int block_size = 1;
};

template <class Scalar>
class DistributedMatrix;
template <class Scalar>
using DistributedPtr = std::shared_ptr<DistributedMatrix<Scalar>>;

template <class Scalar>
struct FieldSplit {
    std::string name;
    /// Among this rank's rows of the matrix that is split, in increasing order.
    std::vector<Index> rows;
    /// Optional: the field's block, or an approximation of its Schur complement. Its own solver serves the field.
    DistributedPtr<Scalar> matrix;
    bool is_approximation = false;
    /// If the field is split in turn.
    std::vector<FieldSplit> parts;
};

template <class Scalar>
struct GridLevel {
    /// Null for Galerkin's product, and on the finest level.
    DistributedPtr<Scalar> matrix;
    /// From the next coarser level; null on the coarsest.
    DistributedPtr<Scalar> prolongation;
    /// Optional: that of the level's smoother.
    VectorMap<Scalar> preconditioner;
};

template <class Scalar>
struct KrylovSettings {
    /// PETSc's options. Later ones win, those of the command line win over these, and `last_options` over all.
    std::vector<std::string> options;
    std::string last_options;
    /// What the names of its options start with.
    std::string prefix;

    std::vector<FieldSplit<Scalar>> splits;
    std::vector<std::vector<Scalar>> near_null_space;
    /// Optional: takes the place of PETSc's.
    VectorMap<Scalar> preconditioner;
    /// For geometric multigrid, from the finest.
    std::vector<GridLevel<Scalar>> levels;
    /// Of this rank's nodes, one after the other.
    std::vector<double> coordinates;
    int dimension = 0;
    /// From nodes to edges, for hypre's Maxwell solver.
    DistributedPtr<Scalar> gradient;
};

/// Why one of PETSc's solvers stopped.
struct PetscOutcome {
    /// A KSPConvergedReason or its like: negative for a failure.
    int code = 0;
    std::string reason;
    Integer iterations = 0;
    /// It failed only by taking all the iterations that the options allow.
    bool is_at_given_limit = false;
    /// A linear solver's norm at each iteration.
    std::vector<double> residuals;
    /// The names, without their dash, of the options that PETSc has not asked for.
    std::vector<std::string> unused_options;
};

/// What a solve throws if a factorisation finds the matrix singular.
struct ZeroPivot : SingularMatrix {
    using SingularMatrix::SingularMatrix;
};

struct PetscView {
    /// "ascii", "info", "matlab" or "binary".
    std::string format;
    /// Empty for the standard output.
    std::string path;
    bool of_solver = false;
};

/// Every call but `shape` and `read_row` is made by all ranks, with their own parts of the vectors. PETSc's failures
/// are thrown as Errors. It starts with no entries.
template <class Scalar>
class DistributedMatrix {
public:
    virtual ~DistributedMatrix() = default;

    virtual LocalShape shape() const = 0;
    /// A pattern that is unchanged, or lacks only a few entries, keeps its symbolic factorisation.
    virtual void set_rows(const RowSource<Scalar>& source) = 0;
    /// Appends to `entries`.
    virtual void read_row(Index row, MatrixRow<Scalar>& entries) const = 0;
    virtual void multiply(VectorView<Scalar> x, VectorSpan<Scalar> y, Orientation orientation) = 0;

    /// A^H and A B.
    virtual DistributedPtr<Scalar> adjoint() const = 0;
    virtual DistributedPtr<Scalar> times(const DistributedMatrix& right) const = 0;

    virtual void configure(KrylovSettings<Scalar> settings) = 0;
    virtual const KrylovSettings<Scalar>& settings() const = 0;
    /// For the solves that follow. It wins over the options.
    virtual void set_relative_tolerance(double tolerance) = 0;
    /// If it does not converge, the Error has PETSc's reason. Inside a preconditioner, it may run out of iterations.
    virtual void solve(VectorView<Scalar> b, VectorSpan<Scalar> x, Orientation orientation) = 0;
    virtual const PetscOutcome& last_solve() const = 0;

    virtual void view(const PetscView& how) = 0;

    void add_options(std::string options) {
        KrylovSettings<Scalar> changed = settings();
        changed.options.push_back(std::move(options));
        configure(std::move(changed));
    }
};

/// `fields` has a number from 0 for each of this rank's rows, or a negative one for none. All ranks call it.
template <class Scalar>
std::vector<FieldSplit<Scalar>> split_by_fields(const Communicator& ranks, const std::vector<int>& fields,
                                                const std::vector<std::string>& names = {}) {
    const int last = fields.empty() ? -1 : *std::max_element(fields.begin(), fields.end());
    std::vector<FieldSplit<Scalar>> splits(1 + ranks.combined(last, Combination::maximum));
    for (std::size_t field = 0; field < splits.size(); ++field)
        splits[field].name = field < names.size() ? names[field] : std::to_string(field);
    for (Index row = 0; row < std::ssize(fields); ++row)
        if (fields[row] >= 0) splits[fields[row]].rows.push_back(row);
    return splits;
}

} // namespace ritz
