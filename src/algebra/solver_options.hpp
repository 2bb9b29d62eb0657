// What a caller can ask of a linear solve.
#pragma once

#include "algebra/linear_map.hpp"
#include "base/error.hpp"
#include "base/numbers.hpp"

#include <memory>
#include <vector>

namespace ritz {

class Communicator;

enum class SolverMethod {
    /// Our own multifrontal factorisation, UMFPACK for a matrix that it does not suit, or multigrid for a large one.
    automatic,
    umfpack,
    cg,
    gmres,
    /// The iteration that PETSc's own options choose.
    petsc,
};

/// How UMFPACK chooses its pivots.
struct Pivoting {
    enum class Strategy { automatic, unsymmetric, symmetric };
    Strategy strategy = Strategy::automatic;
    /// A pivot is at least this fraction of its column's largest entry.
    double tolerance = 0.1;
    /// The same, for the diagonal pivots that the symmetric strategy prefers.
    double diagonal_tolerance = 0.001;

    bool operator==(const Pivoting&) const = default;
};

struct SolverOptions {
    SolverMethod method = SolverMethod::automatic;
    Pivoting pivoting;
    /// PETSc's own options, for when it solves under `mpirun`.
    std::string parameters;
    /// If set, the system is the sum of the matrices, and of the right sides, that these ranks give.
    std::shared_ptr<const Communicator> summed_over;
    /// What a script has said so far of that: whether to sum, and over which ranks if not over all.
    bool asks_for_sum = false;
    std::shared_ptr<const Communicator> sharing_ranks;

    /// CG and GMRES divide the residual by 1/eps; a negative eps asks for a residual below -eps.
    double eps = 1e-6;
    /// If set, it takes the place of `eps`. CG replaces a positive value by the residual that it had to reach.
    std::shared_ptr<double> variable_eps;
    /// If set, CG and GMRES leave the number of their iterations here.
    std::shared_ptr<Integer> iteration_count;
    /// Zero chooses one from the size of the matrix.
    Integer iteration_limit = 0;
    Integer krylov_dimension = 1000;
    /// For real and for complex systems. Without one, CG and GMRES divide by the diagonal.
    VectorMap<double> preconditioner;
    VectorMap<Complex> complex_preconditioner;
    /// Iterates with multigrid, whatever a factorisation would cost.
    bool multigrid = false;
    /// The automatic method may take multigrid where that is faster or the factors do not fit.
    bool may_iterate = true;
    /// `eps` and the limit are the caller's own. Otherwise multigrid on a known form matches a direct solve.
    bool has_stop_test = false;
    /// Only multigrid without a stop test heeds it.
    Roughness roughness;
    /// The penalty on the diagonal of the rows that hold a boundary condition.
    double tgv = 1e30;
    /// Told when CG or GMRES stops short of eps. Without it, that is an Error.
    WarningSink warn;
    /// For inverse iteration, whose shift may be an eigenvalue: a huge solution is then what is wanted.
    bool accepts_singular = false;

    bool is_iterative() const {
        return multigrid || (method != SolverMethod::automatic && method != SolverMethod::umfpack);
    }
    bool has_preconditioner() const { return preconditioner || complex_preconditioner; }
    template <class Scalar>
    const VectorMap<Scalar>& preconditioner_for() const {
        if constexpr (is_complex<Scalar>)
            return complex_preconditioner;
        else
            return preconditioner;
    }
};

} // namespace ritz
