// The options of `Mat` and of PETSc's and SLEPc's solvers.
#include "builtins/help/help.hpp"

namespace ritz {
namespace {

constexpr OptionHelp construction[] = {
    {"communicator", "The ranks that share the matrix; by default all."},
    {"bs", "How many unknowns each node has. `MatCreate` finds it from the element."},
    {"restriction", "A `matrix` with a row for each unknown that is kept, and a 1 in its column."},
    {"columns", "For each matrix, the rank whose unknowns it multiplies."},
    {"transpose", "A function for the product with the conjugate transpose."},
    {"clean", "Accepted: the local matrix is left as it is."},
    {"symmetric", "Accepted: both triangles are stored."},
};

constexpr OptionHelp changes[] = {
    {"parent", "Accepted: a matrix of blocks notices their changes by itself."},
};

constexpr OptionHelp numberings[] = {
    {"inverse", "Copies from PETSc's array to the local one."},
    {"exchange", "Then fills the overlap too."},
    {"scaled", "Gives each copy its owner's value, and not the sum of all."},
};

constexpr OptionHelp preconditioners[] = {
    {"prefix", "What the names of this solver's PETSc options start with."},
    {"fields", "For each unknown, the number of its field, from 1."},
    {"names", "The names of those fields."},
    {"fieldsplit", "The field, from 0, that `fields=` splits in turn."},
    {"schur", "A `Mat[int]` of one item, which stands for the Schur complement on the last field."},
    {"schurPreconditioner", "The same, as a `matrix[int]` with each rank's local matrix."},
    {"schurList", "For each local unknown, its row in that matrix, from 1, or else 0."},
};

constexpr OptionHelp linear_solvers[] = {
    {"nearnullspace", "Functions or arrays that the matrix nearly annihilates, for multigrid."},
    {"bs", "How many unknowns each node has. `MatCreate` finds it from the element."},
    {"parent", "A matrix of blocks with this one on its diagonal. This one's solver then serves that field."},
    {"setup", "Accepted: a solver is set up when it is first used."},
    {"O", "A local matrix, for a restricted Schwarz preconditioner whose options start with `sub_`."},
    {"schurComplement", "A table that receives the Schur complement on the unknowns of `schurList=`, on one rank."},
    {"coordinates", "A table with a column for each node that this rank owns."},
    {"gradient", "The `Mat` from nodes to edges, for hypre's Maxwell solver."},
};

constexpr OptionHelp outer_solvers[] = {
    {"sparams", "PETSc's options, as one string."},
};

constexpr OptionHelp outcomes[] = {
    {"reason", "An `int` that receives PETSc's reason for stopping; a failure is then no error."},
};

constexpr OptionHelp bounds[] = {
    {"xl xu", "The lower, or the upper, bounds of the unknowns."},
};

constexpr OptionHelp stop_tests[] = {
    {"convergence monitor",
     "A function that is called at each step, and stops the iteration by a result other than 0."},
};

constexpr OptionHelp time_steps[] = {
    {"monitor", "A function of the step, the time and the solution, which is called after each step."},
};

constexpr OptionHelp minimisation[] = {
    {"HessianRoutine", "A function of the point, and of the multipliers of any constraints, that assigns to `H`."},
    {"EqualityConstraints InequalityConstraints", "A function whose values must be zero, or not negative."},
    {"JacobianEquality JacobianInequality", "A function that assigns its Jacobian to `JE`, or to `JI`."},
    {"JE JI", "The `Mat` of that Jacobian."},
};

constexpr OptionHelp spectra[] = {
    {"values", "An array that receives the values."},
    {"errorestimate", "An array that receives their relative errors."},
    {"vectors rvectors", "An array of functions that receives the right vectors."},
    {"lvectors", "The same for the left ones, of which `EPSSolve` has none without `-eps_two_sided`."},
    {"array rarray larray", "A table that receives them as PETSc's vectors, in its columns."},
    {"deflation", "A table of PETSc's vectors, to which the search stays orthogonal."},
    {"prefix", "What the names of this solver's options start with."},
    {"precon", "A function that applies the preconditioner of the shifted matrix."},
};

constexpr OptionHelp views[] = {
    {"format", "\"ascii\", \"info\", \"matlab\" or \"binary\". Only the last can be read."},
    {"name", "The file; by default, the standard output."},
    {"object", "\"ksp\" for the solver, and not the matrix."},
    {"communicator", "The ranks that share the matrix; by default all."},
};

constexpr OptionGroup groups[] = {
    {"Mat Mat<complex> constructor", construction},
    {"ChangeOperator changeOperator", changes},
    {"ChangeNumbering changeNumbering exchange", numberings},
    {"set EPSSolve PEPSolve", preconditioners},
    {"set", linear_solvers},
    {"SNESSolve TSSolve TaoSolve EPSSolve PEPSolve NEPSolve SVDSolve", outer_solvers},
    {"SNESSolve TSSolve TaoSolve", outcomes},
    {"SNESSolve TaoSolve", bounds},
    {"SNESSolve", stop_tests},
    {"TSSolve", time_steps},
    {"TaoSolve", minimisation},
    {"EPSSolve PEPSolve NEPSolve SVDSolve", spectra},
    {"ObjectView MatLoad", views},
};

} // namespace

std::span<const OptionGroup> petsc_option_help() {
    return groups;
}

} // namespace ritz
