// The help of the options of spaces, integrals, forms and solvers.
#include "builtins/help/help.hpp"

namespace ritz {
namespace {

constexpr OptionHelp spaces[] = {
    {"periodic", "Pairs of sides to join, each a label and what tells its points apart: `[[2, y], [4, y]]`."},
};

constexpr OptionHelp integrals[] = {
    {"qforder", "The rule is exact for polynomials of a degree below this; by default 6."},
    {"qfe", "The quadrature rule on edges, such as `qf1pElump`."},
    {"qft", "The quadrature rule on triangles, such as `qf1pTlump`."},
    {"qfV", "The quadrature rule on tetrahedra, such as `qfV1lump`."},
    {"qfnbpE", "The rule on edges that has this many points."},
    {"qfnbpT", "The rule on triangles that has this many points."},
    {"levelset", "Integrates where this expression is negative or, one dimension lower, where it is zero."},
    {"mapu", "`[X, Y]`, the point at which the unknown is read."},
    {"mapt", "`[X, Y]`, the point at which the test function is read."},
    {"optimize", "Accepted, and has no effect."},
};

constexpr OptionHelp interpolation[] = {
    {"t", "Gives the transpose."},
    {"op", "0 for the value, or 1, 2 or 3 for `dx`, `dy` or `dz`."},
    {"inside", "Points outside the source's mesh get zero."},
    {"composante", "The component that is read at the points."},
    {"U2Vc", "For each component of the target, the source's that it takes."},
};

constexpr OptionHelp problems[] = {
    {"save", "Writes the system to `NAME.matrix` and `NAME.b`."},
};

constexpr OptionHelp forms[] = {
    {"newton", "The terms may be non-linear in the unknown, and are solved by Newton's method, for which `eps=` and "
               "`nbiter=` then count."},
};

constexpr OptionHelp sensitivities[] = {
    {"order", "For a mesh: 1 to move its vertices, or 2 to move all the nodes of a curved one."},
};

constexpr OptionHelp linear_solvers[] = {
    {"solver",
     "`sparsesolver`, the default, or another direct solver; `CG` for a symmetric definite matrix; `GMRES` for any."},
    {"init", "If true, a `problem` keeps its matrix. Ritz notices by itself when a matrix has not changed."},
    {"eps", "The relative residual at which CG and GMRES stop, by default 1e-6; a negative one is absolute."},
    {"veps", "A variable that gives `eps=` at each solve, and receives the residual that CG had to reach."},
    {"nbiter", "The most iterations."},
    {"getnbiteration", "An `int` variable that receives the number of iterations."},
    {"dimKrylov", "The iterations between two restarts of GMRES."},
    {"precon", "A `func real[int] f(real[int] &r)` that applies the preconditioner."},
    {"multigrid", "true iterates with multigrid, and false factorises. Without it, Ritz chooses."},
    {"sparams", "PETSc's options, as one string. They act under `mpirun`, and on a `Mat`."},
    {"tgv", "The penalty of `on`, by default 1e30; a negative one eliminates the row."},
    {"strategy", "UMFPACK's pivoting: 1 unsymmetric, 3 symmetric."},
    {"tolpivot", "UMFPACK's least pivot, relative to its column; by default 0.1."},
    {"tolpivotsym", "The same for a pivot on the diagonal; by default 0.001."},
    {"sym", "Says that the matrix is symmetric."},
    {"positive", "Says that the matrix is positive definite."},
    {"master", "Under `mpirun`, -1 if the system is the sum of the ranks' matrices."},
    {"commworld", "The ranks over which `master=-1` sums; by default all."},
    {"info rinfo", "Not filled: Ritz does not report MUMPS's statistics."},
    {"factorize verb x0 rightprecon datafilename lparams permr permc dparams scaler scalec",
     "Accepted: Ritz makes these choices from the matrix."},
};

constexpr OptionHelp iterations[] = {
    {"eps", "The relative residual at which to stop, by default 1e-6; a negative one is absolute."},
    {"veps", "A variable that gives `eps=`, and receives the absolute threshold that CG used, made negative."},
    {"nbiter", "The most iterations; by default 100."},
    {"precon", "A `func real[int] f(real[int] &r)` that applies the preconditioner."},
    {"stop", "A `func bool f(int iteration, real[int] &x, real[int] &residual)` that ends the iteration."},
    {"dimKrylov", "The iterations between two restarts; by default 50."},
    {"verbosity", "Accepted, and has no effect."},
    {"comm", "The ranks that hold the parts of the arrays; by default all."},
};

constexpr OptionHelp descents[] = {
    {"eps", "The size of the gradient at which to stop; by default 1e-6."},
    {"nbiter", "The most steps; by default 100."},
    {"nbiterline", "The most trials in one line search."},
};

constexpr OptionHelp eigenvalues[] = {
    {"nev", "How many eigenvalues: by default 10, and never fewer than the arrays hold."},
    {"sigma", "The shift, near which they are sought."},
    {"sym", "Says that both matrices are symmetric; the values then come in increasing order."},
    {"value", "An array that receives the values, or their real parts."},
    {"ivalue", "An array that receives the imaginary parts."},
    {"vector", "Functions or arrays that receive the eigenvectors."},
    {"rawvector", "A table whose columns receive the eigenvectors."},
    {"which", "ARPACK's choice of values; by default \"LM\"."},
    {"tol", "Their relative accuracy."},
    {"ncv", "The size of the Arnoldi basis."},
    {"maxit", "The most restarts."},
    {"resid", "The starting vector."},
    {"mode", "1 for A, 2 for B^-1 A, 3 to shift and invert."},
    {"A", "A function that applies A."},
    {"A1", "A function that applies (A - sigma B)^-1."},
    {"B", "A function that applies B."},
    {"B1", "A function that applies B^-1."},
    {"driver", "Accepted, and has no effect."},
};

constexpr OptionHelp optimisation[] = {
    {"lb ub", "The lower, or the upper, bounds of the unknowns."},
    {"clb cub", "The lower, or the upper, bounds of the constraints."},
    {"lz uz lm",
     "Arrays that give and receive the multipliers of the lower bounds, the upper bounds and the constraints."},
    {"objvalue", "A `real` that receives the last cost."},
    {"bfgs", "Approximates the Hessian, even if one is given."},
    {"warmstart", "Starts from the multipliers that are given."},
    {"linesearch", "If false, every step is taken whole."},
    {"structjacc structhess", "`[I, J]`, the entries that the constraints' Jacobian, or the Hessian, may have."},
    {"optfile", "A file of Ipopt's options; by default `ipopt.opt`."},
    {"maxiter", "The most iterations."},
    {"maxcputime", "The most seconds."},
    {"tol", "The tolerance of convergence."},
    {"printlevel", "How much of its log Ipopt prints, from 0 to 12."},
    {"muinit mumin", "The first, or the least, barrier parameter."},
    {"mustrategy", "How the barrier falls: \"adaptive\", the default, or \"monotone\"."},
    {"pivtol", "The least relative pivot of the linear solver."},
    {"brf", "The factor by which the bounds are relaxed."},
    {"fixedvar", "Ipopt's `fixed_variable_treatment`."},
    {"derivativetest", "\"first-order\" or \"second-order\" checks the derivatives by differences."},
    {"dttol dth", "The tolerance, or the step, of that check."},
    {"autostruct checkindex", "Accepted, and has no effect."},
};

constexpr OptionHelp nlopt[] = {
    {"grad", "A `func real[int] f(real[int] &x)` that gives the gradient of the cost."},
    {"lb ub", "The lower, or the upper, bounds of the unknowns."},
    {"IConst EConst", "A `func real[int] f(real[int] &x)` whose entries must be at most zero, or zero."},
    {"gradIConst gradEConst", "A `func real[int, int] f(real[int] &x)` with the gradient of each of those in a row."},
    {"tolIConst tolEConst", "How far each of those may be from holding; by default 1e-12."},
    {"stopFuncValue", "Stops at a cost this low."},
    {"stopRelXTol", "Stops when a step is this small beside the unknowns; 1e-8 if nothing else says when to stop."},
    {"stopAbsXTol", "Stops when a step is smaller than this array, in each unknown."},
    {"stopRelFTol stopAbsFTol", "Stops when the cost changes by less than this: relatively, or absolutely."},
    {"stopMaxFEval", "The most evaluations of the cost; by default 10,000 for each unknown."},
    {"stopTime", "The most seconds."},
    {"popSize", "The number of points that a random search keeps."},
    {"nGradStored", "How many gradients a quasi-Newton method remembers."},
    {"subOpt", "The algorithm that this one calls, without its `nlopt`: \"LBFGS\"."},
    {"SOStopFuncValue SOStopRelXTol SOStopAbsXTol SOStopRelFTol SOStopAbsFTol SOStopMaxFEval SOStopTime SOPopSize",
     "The option without `SO`, for the algorithm of `subOpt=` alone."},
};

constexpr OptionHelp quadratic_models[] = {
    {"rhobeg rhoend", "The first, or the last, radius in which the model is trusted; by default 1 and 1e-6."},
    {"maxfun", "The most evaluations of the cost; by default 1000."},
    {"npt", "The number of points that make the model, which is always 2n + 1 for n unknowns."},
};

constexpr OptionHelp evolution[] = {
    {"initialStdDev initialStdDevs", "How far from `x` to look at first, in all unknowns or in each; by default 0.3."},
    {"popsize", "The points in a generation; by default 4 + 3 log(n) for n unknowns."},
    {"seed", "Chooses the random numbers; by default 1."},
    {"stopTolFun", "Stops when the last costs differ by less than this; by default 1e-12."},
    {"stopTolFunHist", "Stops when the best costs of the last generations differ by less than this."},
    {"stopTolX", "Stops when the search spreads less than this in each unknown."},
    {"stopTolUpXFactor", "Stops when the spread has grown by this factor; by default 1000."},
    {"stopMaxFunEval", "The most evaluations of the cost; by default 900 (n + 3)^2."},
    {"stopMaxIter", "The most generations."},
    {"comm", "The ranks that share the evaluations; by default all."},
};

constexpr OptionHelp polygon_files[] = {
    {"bin", "If false, the file is text."},
    {"floatmesh", "Saves the coordinates in single precision."},
};

constexpr OptionHelp sorting[] = {
    {"remove", "A value to leave out."},
};

constexpr OptionGroup groups[] = {
    {"fespace", spaces},
    {"int0d int1d int2d int3d intalledges intallfaces intallBE", integrals},
    {"interpolate interplotematrix", interpolation},
    {"problem solve", problems},
    {"problem solve varf", forms},
    {"sensitivity", sensitivities},
    {"problem solve varf set", linear_solvers},
    {"LinearCG AffineCG NLCG LinearGMRES AffineGMRES LinearFGMRES AffineFGMRES MPILinearCG MPIAffineCG MPINLCG "
     "MPILinearGMRES MPIAffineGMRES",
     iterations},
    {"BFGS Newton", descents},
    {"EigenValue complexEigenValue", eigenvalues},
    {"IPOPT", optimisation},
    {"nloptDIRECT nloptDIRECTL nloptDIRECTLRand nloptDIRECTNoScal nloptDIRECTLNoScal nloptDIRECTLRandNoScal "
     "nloptOrigDIRECT nloptOrigDIRECTL nloptStoGO nloptStoGORand nloptCRS2 nloptISRES nloptLBFGS nloptVar1 nloptVar2 "
     "nloptTNewton nloptTNewtonRestart nloptTNewtonPrecond nloptTNewtonPrecondRestart nloptMMA nloptSLSQP nloptPRAXIS "
     "nloptCOBYLA nloptNEWUOA nloptNEWUOABound nloptNelderMead nloptSbplx nloptBOBYQA nloptMLSL nloptMLSLLDS "
     "nloptAUGLAG nloptAUGLAGEQ",
     nlopt},
    {"newuoa", quadratic_models},
    {"cmaes cmaesMPI", evolution},
    {"saveply", polygon_files},
    {"Unique", sorting},
};

} // namespace

std::span<const OptionGroup> solver_option_help() {
    return groups;
}

} // namespace ritz
