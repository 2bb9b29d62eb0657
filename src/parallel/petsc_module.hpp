// What the petsc module offers: MPI's ranks, and matrices whose rows are spread over them, with their solvers.
#pragma once

#include "algebra/failures.hpp"
#include "algebra/linear_map.hpp"
#include "parallel/mpi_module.hpp"

namespace ritz {

/// Columns are numbered across all ranks. They may come in any order, and entries of one column are summed.
struct MatrixRow {
    std::vector<Index> columns;
    std::vector<double> values;

    void add(Index column, double value) {
        columns.push_back(column);
        values.push_back(value);
    }
};

/// Fills the empty `entries` with those of one of this rank's rows. It is asked for each row more than once.
using RowSource = std::function<void(Index row, MatrixRow& entries)>;

/// How many rows this rank has, and how many entries of a vector that the matrix multiplies. The ranks' parts follow
/// one another.
struct LocalShape {
    Index rows = 0;
    Index columns = 0;
    /// How many unknowns each node has, for multigrid.
    int block_size = 1;
};

struct KrylovSettings {
    /// What the names of its options start with.
    std::string prefix;
    /// For a field split: the field of each of this rank's rows, from 0; negative for none.
    std::vector<int> fields;
    std::vector<std::string> field_names;
    std::vector<std::vector<double>> near_null_space;
};

struct NonlinearCallbacks {
    VectorMap<double> residual;
    /// Sets the matrix to the Jacobian at `x`.
    std::function<void(std::span<const double> x)> jacobian;
    struct Progress {
        int step;
        double solution_norm, update_norm, residual_norm;
        std::span<const double> solution, update;
    };
    /// Optional: replaces PETSc's test. Gives a SNESConvergedReason, or 0 to go on.
    std::function<int(const Progress&)> stop_test;
};

/// A SNESConvergedReason: negative for a failure.
struct NonlinearOutcome {
    int code = 0;
    std::string reason;
};

/// What a solve throws if a factorisation finds the matrix singular.
struct ZeroPivot : SingularMatrix {
    using SingularMatrix::SingularMatrix;
};

/// Every call is made by all ranks, with their own parts of the vectors. PETSc's failures are thrown as Errors.
class DistributedMatrix {
public:
    virtual ~DistributedMatrix() = default;

    /// An unchanged pattern keeps its symbolic factorisation.
    virtual void set_rows(const RowSource& source) = 0;
    virtual bool has_entries() const = 0;
    virtual void multiply(std::span<const double> x, std::span<double> y, Orientation orientation) = 0;

    /// PETSc's options, for this matrix alone. Later ones win, and those of the command line win over all.
    virtual void add_options(const std::string& options) = 0;
    /// The names, without their dash, of those that PETSc has not asked for.
    virtual std::vector<std::string> unused_options() const = 0;
    virtual void configure(KrylovSettings settings) = 0;

    /// For the solves that follow. It wins over the options.
    virtual void set_relative_tolerance(double tolerance) = 0;
    /// If it does not converge, the Error has PETSc's reason.
    virtual void solve(std::span<const double> b, std::span<double> x, Orientation orientation) = 0;
    /// Of the last solve.
    virtual Integer iteration_count() const = 0;
    /// Solves F(x) = b, starting from `x`. An empty `b` is zero.
    virtual NonlinearOutcome solve_nonlinear(const NonlinearCallbacks& callbacks, std::span<const double> b,
                                             std::span<double> x) = 0;
};

struct PetscModule {
    /// All ranks start it together, once MPI runs. `options` are PETSc's, from the command line.
    void (*start)(const MpiModule& mpi, const std::string& options);

    std::unique_ptr<DistributedMatrix> (*make_matrix)(CommunicatorPtr ranks, LocalShape shape);
    /// `kind` is "KSP" or "PC", or anything else for an external package.
    bool (*has_type)(const std::string& kind, const std::string& name);
    double (*resident_bytes)();
};

} // namespace ritz
