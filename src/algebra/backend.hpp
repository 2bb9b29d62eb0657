// What factorises and iterates: our own methods and UMFPACK in one process, or PETSc on a team of ranks.
// A backend need not be trusted, as the solvers above it check what it gives against the equations.
#pragma once

#include "algebra/direct/factorisation.hpp"
#include "algebra/iterative/krylov.hpp"
#include "algebra/system/equations.hpp"

namespace ritz {

template <class Scalar>
struct Factors {
    /// Null if a pivot is zero, or for Cholesky's method not positive.
    std::unique_ptr<Factorisation<Scalar>> factorisation;
    /// Its pattern had to be analysed first.
    bool is_first = false;
};

/// A Krylov method with its preconditioner.
template <class Scalar>
class Iteration {
public:
    virtual ~Iteration() = default;

    /// Improves `x`. A positive eps is the factor by which to reduce the method's own measure of the residual, and a
    /// negative one is absolute. The result's residual and threshold are norms, not their squares.
    virtual KrylovResult run(const LinearSystem<Scalar>& system, std::span<Scalar> x, const KrylovLimits& limits,
                             const SolverOptions& options) = 0;
    virtual SolverMethod method() const = 0;
    virtual double bytes() const = 0;
};

template <class Scalar>
class Backend {
public:
    virtual ~Backend() = default;

    virtual Factors<Scalar> factorise(const MatrixShare<Scalar>& matrix, const FreeUnknowns& free, Structure structure,
                                      const SolverOptions& options) = 0;
    /// The result may refer to `equations`.
    virtual std::unique_ptr<Iteration<Scalar>> prepare_iteration(const MatrixShare<Scalar>& matrix,
                                                                 const Equations<Scalar>& equations,
                                                                 const SolverOptions& options) = 0;
};

/// A backend for the ranks of a team, which must all make the same calls. Its iterations solve no adjoint system.
class TeamBackend : public Backend<double>, public Backend<Complex> {
public:
    /// Null while there are none.
    virtual const CommunicatorPtr& ranks() const = 0;
    /// Brings the options in line with those that the script gave to the backend itself.
    virtual void adapt(SolverOptions& options) const = 0;
};

/// The factors of a matrix in other units.
template <class Scalar>
struct ScaledFactors {
    std::shared_ptr<Factorisation<Scalar>> factorisation;
    Scaling scaling;
    /// What they left unexplained of their own matrix's system.
    double unexplained = 0;
};

/// Solves for the free unknowns, and checks the result.
template <class Scalar>
class FreeSolver {
public:
    virtual ~FreeSolver() = default;

    virtual void solve(const LinearSystem<Scalar>& system, std::span<Scalar> x, const SolverOptions& options) = 0;
    virtual double bytes() const = 0;
    /// Without a factorisation, unless it has one that has given no trouble.
    virtual ScaledFactors<Scalar> sound_factors() const { return {}; }
};

/// It keeps references to `equations` and `backend`.
template <class Scalar>
std::unique_ptr<FreeSolver<Scalar>> prepare_direct(const MatrixShare<Scalar>& matrix, Equations<Scalar>& equations,
                                                   Backend<Scalar>& backend, const SolverOptions& options);

/// Runs `iteration` until each field meets the options' `eps`. It keeps a reference to `equations`.
template <class Scalar>
std::unique_ptr<FreeSolver<Scalar>> follow_stop_test(Equations<Scalar>& equations,
                                                     std::unique_ptr<Iteration<Scalar>> iteration);

} // namespace ritz
