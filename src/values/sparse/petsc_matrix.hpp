// `Mat`: a matrix whose rows are spread over the ranks of a distributed mesh, and PETSc's solver for it.
#pragma once

#include "algebra/sparse/sparse_matrix.hpp"
#include "compile/arguments.hpp"
#include "parallel/numbering.hpp"
#include "parallel/petsc_module.hpp"

namespace ritz {

/// Starts MPI and PETSc, unless that is done.
const PetscModule& petsc(Session& session);

class Mat {
public:
    static std::string script_name() { return "Mat"; }

    Mat() = default;
    Mat(Session& session, NumberingPtr rows, NumberingPtr columns);

    /// Those of the result of a product, and of what it multiplies.
    const NumberingPtr& rows(Orientation orientation = Orientation::plain) const;
    const NumberingPtr& columns(Orientation orientation = Orientation::plain) const {
        return rows(orientation == Orientation::plain ? Orientation::adjoint : Orientation::plain);
    }

    void assign(const SparseMatrix<double>& local);

    void set(Session& session, const Options& options);

    /// These two take and give owned vectors.
    std::vector<double> multiply(std::span<const double> x, Orientation orientation) const;
    std::vector<double> solve(Session& session, std::span<const double> b, std::vector<double> x,
                              Orientation orientation);

    /// To be held while script code runs, which may give this Mat another.
    std::shared_ptr<DistributedMatrix> shared() const {
        rows();
        return matrix_;
    }

    static void require_owned(const Numbering& numbering, std::size_t size);

private:
    DistributedMatrix& filled() const;

    void read_fields(const std::vector<double>& numbers);

    NumberingPtr rows_;
    NumberingPtr columns_;
    std::shared_ptr<DistributedMatrix> matrix_;
    KrylovSettings settings_;
    bool is_set_ = false;
};

} // namespace ritz
