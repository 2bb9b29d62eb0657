#include "modules/petsc/petsc_matrix.hpp"

#include "base/error.hpp"
#include "base/team.hpp"
#include "modules/petsc/petsc_objects.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// Makes the vectors orthonormal, as PETSc requires of a null space, and drops those that add nothing.
std::vector<Vec> orthonormalise(const std::vector<OwnedVector>& vectors) {
    constexpr double dependent = 1e-12;
    std::vector<Vec> basis;
    for (Vec vector : vectors) {
        double before = 0;
        double after = 0;
        check(VecNorm(vector, NORM_2, &before));
        for (Vec earlier : basis) {
            double product = 0;
            check(VecDot(vector, earlier, &product));
            check(VecAXPY(vector, -product, earlier));
        }
        check(VecNormalize(vector, &after));
        if (after > dependent * before) basis.push_back(vector);
    }
    return basis;
}

/// The script's functions, as SNES calls them. An exception cannot pass through PETSc, so it waits here.
struct NonlinearContext {
    template <class Action>
    static PetscErrorCode guarded(void* context, const Action& action) {
        auto& self = *static_cast<NonlinearContext*>(context);
        try {
            action(self.callbacks);
            petsc_process().mpi->meet(self.ranks);
            return 0;
        } catch (...) {
            self.failure = std::current_exception();
            return PETSC_ERR_USER;
        }
    }

    static PetscErrorCode residual(SNES /*solver*/, Vec x, Vec result, void* context) {
        return guarded(context, [&](const NonlinearCallbacks& callbacks) {
            const VectorReader point(x);
            std::vector<double> values(point.entries().size());
            callbacks.residual(point.entries(), values);
            double* entries = nullptr;
            check(VecGetArray(result, &entries));
            std::copy(values.begin(), values.end(), entries);
            check(VecRestoreArray(result, &entries));
        });
    }

    static PetscErrorCode jacobian(SNES /*solver*/, Vec x, Mat action, Mat matrix, void* context) {
        return guarded(context, [&](const NonlinearCallbacks& callbacks) {
            callbacks.jacobian(VectorReader(x).entries());
            // With -snes_mf_operator, this tells the matrix-free operator of the new point.
            if (action == matrix) return;
            check(MatAssemblyBegin(action, MAT_FINAL_ASSEMBLY));
            check(MatAssemblyEnd(action, MAT_FINAL_ASSEMBLY));
        });
    }

    static PetscErrorCode stop_test(SNES solver, PetscInt step, double solution_norm, double update_norm,
                                    double residual_norm, SNESConvergedReason* reason, void* context) {
        return guarded(context, [&](const NonlinearCallbacks& callbacks) {
            Vec solution = nullptr;
            Vec update = nullptr;
            check(SNESGetSolution(solver, &solution));
            check(SNESGetSolutionUpdate(solver, &update));
            *reason = static_cast<SNESConvergedReason>(
                callbacks.stop_test({static_cast<int>(step), solution_norm, update_norm, residual_norm,
                                     VectorReader(solution).entries(), VectorReader(update).entries()}));
        });
    }

    const NonlinearCallbacks& callbacks;
    const Communicator& ranks;
    std::exception_ptr failure;
};

PCFailedReason preconditioner_failure(KSP solver) {
    PC preconditioner = nullptr;
    PCFailedReason reason = PC_NOERROR;
    check(KSPGetPC(solver, &preconditioner));
    check(PCGetFailedReason(preconditioner, &reason));
    return reason;
}

[[noreturn]] void fail_to_converge(KSP solver, KSPConvergedReason reason, Integer iterations) {
    if (reason != KSP_DIVERGED_PC_FAILED)
        throw Error(fmt::format("PETSc's solver did not converge: {} after {} iterations", KSPConvergedReasons[reason],
                                iterations),
                    "`-ksp_monitor` in `sparams=` shows the residuals; try another `-pc_type`, or raise `-ksp_max_it`");
    const PCFailedReason cause = preconditioner_failure(solver);
    const char* name = cause > PC_NOERROR ? PCFailedReasons[cause] : "SETUP_ERROR";
    if (cause == PC_FACTOR_STRUCT_ZEROPIVOT || cause == PC_FACTOR_NUMERIC_ZEROPIVOT)
        throw ZeroPivot(
            fmt::format("the matrix, or the part that PETSc factorises, is singular: DIVERGED_PC_FAILED, {}", name),
            "a boundary condition may be missing");
    fail("PETSc's solver did not converge: DIVERGED_PC_FAILED, {}", name);
}

class PetscMatrix final : public DistributedMatrix {
public:
    PetscMatrix(CommunicatorPtr ranks, LocalShape shape, std::string overriding)
        : ranks_(std::move(ranks)), handle_(MPI_Comm_f2c(petsc_process().mpi->portable_handle(*ranks_))), shape_(shape),
          options_(std::move(overriding)) {
        petsc_process().mpi->meet(*ranks_);
        check(MatCreate(handle_, matrix_.place()));
        check(MatSetSizes(matrix_, shape.rows, shape.columns, PETSC_DETERMINE, PETSC_DETERMINE));
        check(MatSetBlockSize(matrix_, shape.block_size));
        check(MatSetType(matrix_, MATAIJ));
        PetscLayout rows = nullptr;
        PetscLayout columns = nullptr;
        check(MatGetLayouts(matrix_, &rows, &columns));
        check(PetscLayoutSetUp(rows));
        check(PetscLayoutSetUp(columns));
        check(PetscLayoutGetRange(rows, &first_row_, nullptr));
        check(PetscLayoutGetRange(columns, &first_column_, nullptr));
    }

    PetscMatrix(const PetscMatrix&) = delete;
    PetscMatrix& operator=(const PetscMatrix&) = delete;
    ~PetscMatrix() override { drop_solver(); }

    void set_rows(const RowSource& source) override {
        together([&] { fill(source); });
    }

    bool has_entries() const override { return pattern_hash_.has_value(); }

    void multiply(std::span<const double> x, std::span<double> y, Orientation orientation) override {
        const auto product = orientation == Orientation::plain ? MatMult : MatMultTranspose;
        together([&] { check(product(matrix_, vector(x), vector(y))); });
    }

    void add_options(const std::string& options) override {
        options_.add(options);
        drop_solver();
    }

    std::vector<std::string> unused_options() const override { return options_.unused(); }

    void configure(KrylovSettings settings) override {
        settings_ = std::move(settings);
        drop_solver();
    }

    void set_relative_tolerance(double tolerance) override { relative_tolerance_ = tolerance; }

    void solve(std::span<const double> b, std::span<double> x, Orientation orientation) override {
        together([&] { run_ksp(b, x, orientation); });
    }

    Integer iteration_count() const override { return iteration_count_; }

    NonlinearOutcome solve_nonlinear(const NonlinearCallbacks& callbacks, std::span<const double> b,
                                     std::span<double> x) override {
        NonlinearOutcome outcome;
        together([&] { outcome = run_snes(callbacks, b, x); });
        return outcome;
    }

private:
    /// PETSc waits for ever for a rank that does not come, or that leaves by an error of its own.
    void together(const std::function<void()>& action) const {
        petsc_process().mpi->meet(*ranks_);
        try {
            action();
        } catch (const std::exception& error) {
            petsc_process().mpi->meet_after_error(*ranks_, error.what());
            throw;
        }
    }

    /// MUMPS frees its factors collectively.
    void drop_solver() {
        if (solver_ != nullptr && !is_failing()) petsc_process().mpi->meet(*ranks_);
        solver_ = {};
    }

    void fill(const RowSource& source) {
        prepare_pattern(source);
        std::vector<PetscInt> columns;
        for_each_row(source, [&](Index local, const MatrixRow& row) {
            const PetscInt number = first_row_ + local;
            columns.assign(row.columns.begin(), row.columns.end());
            check(
                MatSetValues(matrix_, 1, &number, std::ssize(columns), columns.data(), row.values.data(), ADD_VALUES));
        });
        check(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
        check(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
    }

    void run_ksp(std::span<const double> b, std::span<double> x, Orientation orientation) {
        const OptionTable::Use use(options_);
        // MUMPS estimates its workspace before it knows the pivots. This is the margin, in per cent.
        constexpr int widest_margin = 5000;
        for (int margin = 100;; margin *= 4) {
            if (solver_ == nullptr) make_solver();
            if (relative_tolerance_)
                check(KSPSetTolerances(solver_, std::min(*relative_tolerance_, 0.99), PETSC_DEFAULT, PETSC_DEFAULT,
                                       PETSC_DEFAULT));
            check((orientation == Orientation::plain ? KSPSolve : KSPSolveTranspose)(solver_, vector(b), vector(x)));
            KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
            check(KSPGetConvergedReason(solver_, &reason));
            check(KSPGetIterationNumber(solver_, &iteration_count_));
            if (reason >= 0) return;
            // A failed preconditioner would stay failed for the next matrix.
            const Owned<KSP, KSPDestroy> failed = std::move(solver_);
            const bool short_of_workspace = preconditioner_failure(failed) == PC_FACTOR_OUTMEMORY;
            if (ranks_->combined(short_of_workspace, Combination::any) == 0 || margin > widest_margin)
                fail_to_converge(failed, reason, iteration_count_);
            options_.set(settings_.prefix, "mat_mumps_icntl_14", std::to_string(margin));
        }
    }

    NonlinearOutcome run_snes(const NonlinearCallbacks& callbacks, std::span<const double> b, std::span<double> x) {
        const OptionTable::Use use(options_);
        NonlinearContext context{callbacks, *ranks_};
        Owned<SNES, SNESDestroy> solver;
        check(SNESCreate(handle_, solver.place()));
        if (!settings_.prefix.empty()) check(SNESSetOptionsPrefix(solver, settings_.prefix.c_str()));
        check(SNESSetFunction(solver, nullptr, NonlinearContext::residual, &context));
        check(SNESSetJacobian(solver, matrix_, matrix_, NonlinearContext::jacobian, &context));
        if (callbacks.stop_test) check(SNESSetConvergenceTest(solver, NonlinearContext::stop_test, &context, nullptr));
        KSP linear = nullptr;
        check(SNESGetKSP(solver, &linear));
        apply_settings(linear, [&] { return SNESSetFromOptions(solver); });

        const bool has_right_side = ranks_->combined(!b.empty(), Combination::any) != 0;
        const PetscErrorCode code = SNESSolve(solver, has_right_side ? vector(b) : OwnedVector(), vector(x));
        if (context.failure) std::rethrow_exception(context.failure);
        check(code);
        SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
        check(SNESGetConvergedReason(solver, &reason));
        const bool named = reason >= SNES_DIVERGED_TR_DELTA && reason <= SNES_CONVERGED_ITS;
        return {reason, named ? SNESConvergedReasons[reason] : std::to_string(reason)};
    }

    OwnedVector vector(std::span<const double> entries) const {
        return vector_over(handle_, entries, shape_.block_size);
    }

    template <class Visit>
    void for_each_row(const RowSource& source, const Visit& visit) const {
        MatrixRow row;
        for (Index local = 0; local < shape_.rows; ++local) {
            row.columns.clear();
            row.values.clear();
            source(local, row);
            visit(local, row);
        }
    }

    /// Leaves room for the rows, and zeros. Were two patterns to have one hash, PETSc would add the missing entries.
    void prepare_pattern(const RowSource& source) {
        constexpr std::uint64_t multiplier = 0x100000001b3;
        PetscInt all_columns = 0;
        check(MatGetSize(matrix_, nullptr, &all_columns));
        std::vector<PetscInt> own(shape_.rows);
        std::vector<PetscInt> foreign(shape_.rows);
        std::uint64_t hash = 0;
        for_each_row(source, [&](Index local, const MatrixRow& row) {
            PetscInt count = 0;
            for (const Index column : row.columns) {
                hash = (hash + 1 + column) * multiplier;
                count += column >= first_column_ && column - first_column_ < shape_.columns ? 1 : 0;
            }
            hash *= multiplier;
            own[local] = std::min<PetscInt>(count, shape_.columns);
            foreign[local] = std::min<PetscInt>(std::ssize(row.columns) - count, all_columns - shape_.columns);
        });
        if (ranks_->combined(pattern_hash_ == hash, Combination::all) != 0) return check(MatZeroEntries(matrix_));
        pattern_hash_ = hash;
        solver_ = {};
        check(MatSeqAIJSetPreallocation(matrix_, 0, own.data()));
        check(MatMPIAIJSetPreallocation(matrix_, 0, own.data(), 0, foreign.data()));
        check(MatSetOption(matrix_, MAT_NEW_NONZERO_ALLOCATION_ERR, PETSC_FALSE));
        check(MatSetOption(matrix_, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
    }

    void make_solver() {
        Owned<KSP, KSPDestroy> solver;
        check(KSPCreate(handle_, solver.place()));
        if (!settings_.prefix.empty()) check(KSPSetOptionsPrefix(solver, settings_.prefix.c_str()));
        check(KSPSetOperators(solver, matrix_, matrix_));
        apply_settings(solver, [&] { return KSPSetFromOptions(solver); });
        solver_ = std::move(solver);
    }

    void apply_settings(KSP solver, const std::function<PetscErrorCode()>& read_options) {
        // On one rank PETSc would take its own factorisation, which does not pivot.
        const std::string& prefix = settings_.prefix;
        const std::string type = options_.find(prefix, "pc_type");
        const std::string package = "pc_factor_mat_solver_type";
        const bool wants_mumps = (type == PCLU || type == PCCHOLESKY) && options_.find(prefix, package).empty();
        if (wants_mumps) options_.set(prefix, package, MATSOLVERMUMPS);
        check(read_options());
        if (wants_mumps) options_.remove(prefix, package);

        PC preconditioner = nullptr;
        check(KSPGetPC(solver, &preconditioner));
        if (type == PCFIELDSPLIT) set_fields(preconditioner);
        if (!settings_.near_null_space.empty()) set_near_null_space();
    }

    void set_fields(PC preconditioner) const {
        const std::vector<int>& fields = settings_.fields;
        const int last = fields.empty() ? -1 : *std::max_element(fields.begin(), fields.end());
        const Integer count = 1 + ranks_->combined(last, Combination::maximum);
        for (int field = 0; field < count; ++field) {
            std::vector<PetscInt> rows;
            for (Index local = 0; local < std::ssize(fields); ++local)
                if (fields[local] == field) rows.push_back(first_row_ + local);
            Owned<IS, ISDestroy> set;
            check(ISCreateGeneral(handle_, std::ssize(rows), rows.data(), PETSC_COPY_VALUES, set.place()));
            const bool named = field < std::ssize(settings_.field_names);
            const std::string name = named ? settings_.field_names[field] : std::to_string(field);
            check(PCFieldSplitSetIS(preconditioner, name.c_str(), set));
        }
    }

    void set_near_null_space() {
        std::vector<OwnedVector> vectors;
        for (const std::vector<double>& entries : settings_.near_null_space) {
            const OwnedVector given = vector(entries);
            check(VecDuplicate(given, vectors.emplace_back().place()));
            check(VecCopy(given, vectors.back()));
        }
        const std::vector<Vec> basis = orthonormalise(vectors);
        Owned<MatNullSpace, MatNullSpaceDestroy> space;
        check(MatNullSpaceCreate(handle_, PETSC_FALSE, std::ssize(basis), basis.data(), space.place()));
        check(MatSetNearNullSpace(matrix_, space));
    }

    CommunicatorPtr ranks_;
    MPI_Comm handle_;
    LocalShape shape_;
    PetscInt first_row_ = 0;
    PetscInt first_column_ = 0;
    OptionTable options_;
    KrylovSettings settings_;
    Owned<Mat, MatDestroy> matrix_;
    std::optional<std::uint64_t> pattern_hash_;
    std::optional<double> relative_tolerance_;
    /// Made when it is first needed, and again after any change but of the values.
    Owned<KSP, KSPDestroy> solver_;
    PetscInt iteration_count_ = 0;
};

} // namespace

std::unique_ptr<DistributedMatrix> make_petsc_matrix(CommunicatorPtr ranks, LocalShape shape) {
    return std::make_unique<PetscMatrix>(std::move(ranks), shape, petsc_process().options);
}

} // namespace ritz
