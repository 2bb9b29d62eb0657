#include "parallel/petsc_backend.hpp"

#include "algebra/iterative/local_iteration.hpp"
#include "algebra/sparse/real_parts.hpp"
#include "base/digest.hpp"
#include "parallel/petsc_options.hpp"
#include "parallel/team_system.hpp"

#include <map>

namespace ritz {
namespace {

/// PETSc frees its objects on all ranks together, but each rank's cache lets go of a solver in its own time. So the
/// systems live here, and solvers hold leases on them.
class SystemPool {
public:
    /// One that no rank uses any more and that had this `shape`, or else what `make` gives.
    std::shared_ptr<TeamSystem> lease(const Communicator& ranks, Digest shape,
                                      const std::function<std::unique_ptr<TeamSystem>()>& make) {
        constexpr int most_idle = 2;
        enum State : Integer { leased, idle, suitable };
        std::vector<Integer> states;
        for (const Slot& slot : slots_)
            states.push_back(!slot.lease.expired() ? leased : slot.shape == shape ? suitable : idle);
        ranks.combine(states, Combination::minimum);
        Slot chosen{shape};
        int idle_count = 0;
        for (std::size_t index = slots_.size(); index-- > 0;) {
            if (states[index] == leased) continue;
            if (states[index] == suitable && !chosen.system)
                chosen.system = std::move(slots_[index].system);
            else if (++idle_count <= most_idle)
                continue;
            slots_.erase(slots_.begin() + static_cast<std::ptrdiff_t>(index));
        }
        if (!chosen.system) chosen.system = make();
        const std::shared_ptr<TeamSystem> lease(chosen.system.get(), [](TeamSystem* /*system*/) {});
        chosen.lease = lease;
        slots_.push_back(std::move(chosen));
        return lease;
    }

private:
    struct Slot {
        Digest shape;
        std::unique_ptr<TeamSystem> system;
        std::weak_ptr<TeamSystem> lease;
    };

    /// The latest comes last.
    std::vector<Slot> slots_;
};

/// A leased system with a matrix in it. Debian's PETSc is real, so a complex one is loaded as its real equivalent.
template <class Scalar>
class LoadedSystem {
public:
    LoadedSystem(std::shared_ptr<TeamSystem> system, double entry_count)
        : system_(std::move(system)), entry_count_(entry_count) {}

    void solve(std::span<const Scalar> b, std::span<Scalar> x, Orientation orientation = Orientation::plain) const {
        system_->solve(real_parts(b), real_parts(x), orientation);
    }
    DistributedMatrix<double>& distributed() const { return system_->distributed(); }

    /// A guess, with a floor so that the cache gives even a small system back at once.
    double bytes() const { return 2e6 + 80 * entry_count_; }

    /// Once a solve has read them.
    void warn_of_unused_options(const SolverOptions& options) const {
        std::string names;
        for (const std::string& name : distributed().last_solve().unused_options)
            if ((options.parameters + " ").find("-" + name + " ") != std::string::npos) names += " -" + name;
        if (!names.empty() && options.warn) options.warn("PETSc had no use for these options of `sparams=`:" + names);
    }

private:
    std::shared_ptr<TeamSystem> system_;
    double entry_count_;
};

template <class Scalar>
class PetscFactors final : public Factorisation<Scalar> {
public:
    explicit PetscFactors(LoadedSystem<Scalar> system) : system_(std::move(system)) {}

    void solve(std::span<const Scalar> b, std::span<Scalar> x, Orientation orientation) override {
        system_.solve(b, x, orientation);
    }
    double bytes() const override { return system_.bytes(); }

private:
    LoadedSystem<Scalar> system_;
};

template <class Scalar>
class PetscIteration final : public Iteration<Scalar> {
public:
    PetscIteration(LoadedSystem<Scalar> system, Scaling scaling, SolverMethod method)
        : system_(std::move(system)), scaling_(std::move(scaling)), method_(method) {}

    /// PETSc's failure to converge is an Error.
    KrylovResult run(const LinearSystem<Scalar>& system, std::span<Scalar> x, const KrylovLimits& limits,
                     const SolverOptions& options) override {
        std::vector<Scalar> b(system.right_side.begin(), system.right_side.end());
        multiply_by<Scalar>(scaling_.rows, b);
        divide_by<Scalar>(scaling_.columns, x);
        if (limits.eps > 0) system_.distributed().set_relative_tolerance(limits.eps);
        try {
            system_.solve(b, x);
        } catch (const ZeroPivot&) {
            // MUMPS can set such rows aside, but inverse iteration needs their very direction.
            if (options.accepts_singular || std::exchange(sets_pivots_aside_, true)) throw;
            system_.distributed().add_options("-mat_mumps_icntl_24 1");
            std::fill(x.begin(), x.end(), Scalar{});
            system_.solve(b, x);
        }
        multiply_by<Scalar>(scaling_.columns, x);
        if (!std::exchange(has_run_, true)) system_.warn_of_unused_options(options);
        const Integer iterations = system_.distributed().last_solve().iterations;
        // An absolute tolerance is on PETSc's own measure, which only it can check.
        const bool is_final = iterations == 0 || limits.eps < 0;
        return {is_final ? KrylovStatus::solved_at_start : KrylovStatus::converged, iterations};
    }

    SolverMethod method() const override { return method_; }
    double bytes() const override { return system_.bytes(); }

private:
    LoadedSystem<Scalar> system_;
    Scaling scaling_;
    SolverMethod method_;
    bool sets_pivots_aside_ = false;
    bool has_run_ = false;
};

/// The fields of a split: a vector is one, unless it is all there is.
std::vector<int> fields_to_split(const OriginPtr& origin) {
    if (!origin || !origin->layout) return {};
    const FieldLayout& layout = *origin->layout;
    std::vector<int> fields(layout.fields.begin(), layout.fields.end());
    if (layout.quantities.back() != 0)
        for (int& field : fields) field = layout.quantities[field];
    return fields;
}

class PetscBackend final : public TeamBackend {
public:
    PetscBackend(const Job& job, const Team& team) : job_(job), team_(team) {}

    const CommunicatorPtr& ranks() const override { return team_.ranks(); }
    void adapt(SolverOptions& options) const override {
        follow_petsc_options(options.parameters + " " + job_.petsc_options(), options);
    }

    Factors<double> factorise(const MatrixShare<double>& matrix, const FreeUnknowns& free, Structure structure,
                              const SolverOptions& options) override {
        return factors_of(matrix, free, structure != Structure::general, options);
    }
    Factors<Complex> factorise(const MatrixShare<Complex>& matrix, const FreeUnknowns& free, Structure structure,
                               const SolverOptions& options) override {
        return factors_of(matrix, free, structure == Structure::perhaps_definite, options);
    }
    std::unique_ptr<Iteration<double>> prepare_iteration(const MatrixShare<double>& matrix,
                                                         const Equations<double>& equations,
                                                         const SolverOptions& options) override {
        return iteration_of(matrix, equations, options);
    }
    std::unique_ptr<Iteration<Complex>> prepare_iteration(const MatrixShare<Complex>& matrix,
                                                          const Equations<Complex>& equations,
                                                          const SolverOptions& options) override {
        return iteration_of(matrix, equations, options);
    }

private:
    template <class Scalar>
    LoadedSystem<Scalar> load(const MatrixShare<Scalar>& matrix, const FreeUnknowns& free,
                              const std::string& petsc_options) {
        MatrixShare<double> real;
        std::vector<int> fields;
        if constexpr (is_complex<Scalar>) {
            real = matrix.with_part(real_equivalent(*matrix.part(), *matrix.part()));
        } else {
            real = matrix;
            fields = fields_to_split(matrix.origin());
        }
        std::vector<bool> is_free(real.row_count());
        for (Index row = 0; row < real.row_count(); ++row)
            is_free[row] = free.contains(is_complex<Scalar> ? row / 2 : row);
        Digest shape = digest_of(std::as_bytes(std::span(real.part()->pattern->row_starts)), {real.is_whole()});
        shape = digest_of(std::as_bytes(std::span(fields)), digest_of(std::as_bytes(std::span(petsc_options)), shape));
        std::shared_ptr<TeamSystem> system = pools_[ranks()].lease(
            *ranks(), shape, [&] { return std::make_unique<TeamSystem>(job_.module(), ranks(), real, fields); });
        system->load(real, std::move(is_free), petsc_options);
        return {std::move(system), static_cast<double>(real.part()->values.size())};
    }

    template <class Scalar>
    Factors<Scalar> factors_of(const MatrixShare<Scalar>& matrix, const FreeUnknowns& free, bool symmetric,
                               const SolverOptions& options) {
        LoadedSystem<Scalar> system = load(matrix, free, factorisation_options(symmetric, options));
        try {
            // PETSc factorises at the first solve.
            std::vector<Scalar> zeros(matrix.row_count());
            system.solve(zeros, zeros);
        } catch (const ZeroPivot&) {
            return {};
        }
        system.warn_of_unused_options(options);
        return {std::make_unique<PetscFactors<Scalar>>(std::move(system))};
    }

    template <class Scalar>
    std::unique_ptr<Iteration<Scalar>> iteration_of(const MatrixShare<Scalar>& matrix,
                                                    const Equations<Scalar>& equations, const SolverOptions& options) {
        const bool is_petscs = options.method == SolverMethod::petsc;
        const SolverMethod method = is_petscs ? options.method : krylov_method_for(matrix, equations, options);
        Scaling scaling = scaling_for(is_petscs ? SolverMethod::cg : method, equations, options);
        LoadedSystem<Scalar> system =
            load(scaled(scaling, matrix), equations.free(), iteration_options(method, options));
        return std::make_unique<PetscIteration<Scalar>>(std::move(system), std::move(scaling), method);
    }

    const Job& job_;
    const Team& team_;
    std::map<CommunicatorPtr, SystemPool> pools_;
};

} // namespace

std::unique_ptr<TeamBackend> make_petsc_backend(const Job& job, const Team& team) {
    return std::make_unique<PetscBackend>(job, team);
}

} // namespace ritz
