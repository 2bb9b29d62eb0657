// A DistributedMatrix on PETSc's Mat and KSP.
#pragma once

#include "modules/petsc/krylov_setup.hpp"

namespace ritz {

class PetscMatrix final : public DistributedMatrix<PetscScalar> {
public:
    using View = std::span<const PetscScalar>;
    using Pointer = DistributedPtr<PetscScalar>;

    PetscMatrix(CommunicatorPtr ranks, LocalShape shape);
    PetscMatrix(CommunicatorPtr ranks, LocalShape shape, VectorMap<PetscScalar> product,
                VectorMap<PetscScalar> adjoint);
    PetscMatrix(CommunicatorPtr ranks, OwnedMatrix matrix);
    PetscMatrix(const PetscMatrix&) = delete;
    PetscMatrix& operator=(const PetscMatrix&) = delete;
    ~PetscMatrix() override { drop_solver(); }

    operator Mat() const { return matrix_; }
    const CommunicatorPtr& ranks() const { return ranks_; }
    /// After a callback has given this its entries: a solver may have asked for them in a matrix of its own.
    void deliver(Mat action, Mat matrix) const;

    LocalShape shape() const override { return shape_; }
    void set_rows(const RowSource<PetscScalar>& source) override;
    void read_row(Index row, MatrixRow<PetscScalar>& entries) const override;
    void multiply(View x, std::span<PetscScalar> y, Orientation orientation) override;
    Pointer adjoint() const override;
    Pointer times(const DistributedMatrix& right) const override;
    void view(const PetscView& how) override;

    void configure(KrylovSettings<PetscScalar> settings) override;
    const KrylovSettings<PetscScalar>& settings() const override { return settings_; }
    void set_relative_tolerance(double tolerance) override { relative_tolerance_ = tolerance; }
    void solve(View b, std::span<PetscScalar> x, Orientation orientation) override;
    const PetscOutcome& last_solve() const override { return last_solve_; }
    /// False if it fails. As in PETSc's own callbacks, `adjoint` stands for the transpose, without conjugation.
    bool try_to_solve(View b, std::span<PetscScalar> x, Orientation orientation);

    /// As a field's solver does in PETSc, outside a Schur split.
    void iterate_only_if_told();

private:
    struct Solver;

    bool has_room_for(const RowSource<PetscScalar>& source) const;
    void prepare_pattern(const RowSource<PetscScalar>& source);
    Pointer derived(const std::function<PetscErrorCode(Mat*)>& make) const;
    std::shared_ptr<Solver> solver();
    void drop_solver();
    void set_near_null_space() const;
    [[noreturn]] void fail_to_converge() const;

    CommunicatorPtr ranks_;
    LocalShape shape_;
    OwnedMatrix matrix_;
    std::optional<std::uint64_t> pattern_hash_;
    VectorMap<PetscScalar> product_;
    VectorMap<PetscScalar> adjoint_product_;

    KrylovSettings<PetscScalar> settings_;
    std::optional<double> relative_tolerance_;
    bool iterates_by_default_ = true;
    /// MUMPS estimates its workspace before it knows the pivots. This is the margin, in per cent, if it needed more.
    int workspace_margin_ = 0;
    /// Made when it is first needed, and again after any change but of the values.
    std::shared_ptr<Solver> solver_;
    PetscOutcome last_solve_;
    PCFailedReason last_failure_ = PC_NOERROR;
};

inline PetscMatrix& as_petsc(DistributedMatrix<PetscScalar>& matrix) {
    return static_cast<PetscMatrix&>(matrix);
}

DistributedPtr<PetscScalar> load_petsc_matrix(CommunicatorPtr ranks, const std::string& path);

/// Writes one of PETSc's objects, which belongs to `ranks`.
void view_object(const Communicator& ranks, PetscObject object, const PetscView& how);

} // namespace ritz
