#include "builtins/sparse/operands.hpp"
#include "builtins/sparse/topics.hpp"
#include "compile/compiler.hpp"
#include "problem/problem.hpp"
#include "values/fem/function.hpp"
#include "values/fem/services.hpp"
#include "values/sparse/solver_options.hpp"

namespace ritz {
namespace {

void require_minus_one(Integer power) {
    if (power != -1) fail("the only power of a sparse matrix is -1, and this one is {}", power);
}

/// The type of `A^-1*b`: an array, which an assignment can tell from the others.
template <class Scalar>
const Type& solution_type() {
    static const Type type = [] {
        Type array = type_of<Array<Scalar>>();
        array.base = &type_of<Array<Scalar>>();
        return array;
    }();
    return type;
}

template <class Scalar>
Array<Scalar> solve_from(Session& session, const InverseMatrix<Scalar>& inverse, const Array<Scalar>& b,
                         const Array<Scalar>& start) {
    Array<Scalar> x = start.size() == b.size() ? Array<Scalar>(start) : Array<Scalar>(b.size());
    solve_with(session, *inverse.matrix, b.contiguous().span(), x.span(), inverse.orientation);
    return x;
}

template <class Scalar>
NodePtr assign_solution(const Call& call) {
    const NodePtr& target = call.arguments[0];
    const std::vector<NodePtr>& operands = call.arguments[1]->operands;
    if (!target->traits.pure() || operands.size() != 2 || operands[0]->type != &type_of<InverseMatrix<Scalar>>())
        return nullptr;
    const auto solution = make_action(
        type_of<Array<Scalar>>(), call.arguments[1]->location, operands, [&session = call.session, operands, target] {
            const auto inverse = value_of<InverseMatrix<Scalar>>(*operands[0]);
            const auto b = value_of<Array<Scalar>>(*operands[1]);
            const auto start = value_of<Array<Scalar>>(*target);
            return Handle(std::make_shared<Array<Scalar>>(solve_from(session, *inverse, *b, *start)));
        });
    return call.compiler.apply("=", {target, solution}, call.location);
}

template <class Scalar>
void declare_solving(Library& library) {
    OptionList options = solver_option_list();
    options.push_back(option<bool>("init"));
    library.function(
        "set(A)", "Chooses how systems with a matrix are solved.",
        [](Session& session, Matrix<Scalar>& matrix, const Options& given) {
            read_solver_options(session, given, matrix.solver);
        },
        std::move(options));
    library.function("^(A, power)", "`A^-1*b` solves a system; the inverse itself is never formed.",
                     [](std::shared_ptr<Matrix<Scalar>> matrix, Integer power) {
                         require_minus_one(power);
                         return InverseMatrix<Scalar>{std::move(matrix)};
                     });
    library.function("^(A, power)", "`A'^-1*b` solves with the factors of `A`.",
                     [](const AdjointMatrix<Scalar>& adjoint, Integer power) {
                         require_minus_one(power);
                         return InverseMatrix<Scalar>{adjoint.matrix, Orientation::adjoint};
                     });
    library
        .function("*(inverse, b)", "The solution of a linear system.",
                  [](Session& session, const InverseMatrix<Scalar>& inverse, const Array<Scalar>& b) {
                      return solve_from(session, inverse, b, {});
                  })
        .with_effects()
        .returning([](const Call&) -> const Type& { return solution_type<Scalar>(); });
    library.form("=(x, solution)", "In `x = A^-1*b`, CG and GMRES start from `x`.",
                 {{&type_of<Array<Scalar>>()}, {&solution_type<Scalar>()}}, assign_solution<Scalar>);
}

NodePtr refuse_function(const Call& call) {
    compile_error(call.arguments[1]->location,
                  fmt::format("{} is a finite element function, and a matrix multiplies arrays",
                              call.compiler.quote(call.arguments[1]->location)),
                  "add `[]` for its array of coefficients, as in `A*u[]`");
}

NodePtr refuse_power(const Call& call) {
    compile_error(call.arguments[1]->location, "the powers of a sparse matrix, and its inverse, are never formed",
                  "`x = A^-1*b` solves a system, and `A*A` is the square");
}

/// Without these, `A*u` would be a multiple of `A`, and the message would speak of types.
template <class Scalar>
void declare_mistakes(Library& library) {
    const Parameter matrix{&type_of<Matrix<Scalar>>()};
    const Parameter inverse{&type_of<InverseMatrix<Scalar>>()};
    for (const Parameter& left : {matrix, inverse})
        library.form("*(A, u)", "An error: write `u[]`.", {left, {&type_of<Function<Scalar>>()}}, refuse_function);
    library.form("=(A, inverse)", "An error: the inverse is never formed.", {matrix, inverse}, refuse_power);
}

/// The plugins that bring other direct solvers to FreeFEM. Ritz's serve in their place.
void declare_solver_plugins(Library& library) {
    for (const char* plugin : {"MUMPS", "MUMPS_seq", "MUMPS_mpi", "SuperLu", "UMFPACK64", "PARDISO", "Dissection",
                               "thresholdings", "symmetrizeCSR"})
        library.plugin(plugin);
    for (const char* heading : {"defaulttoUMFPACK()", "defaultoUMFPACK()", "defaulttoUMFPACK64()", "defaulttoMUMPS()",
                                "defaulttoMUMPSseq()", "defaulttoSuperLu()", "defaulttoPARDISO()", "defaultsolver()"})
        library
            .function(heading, "Makes a direct solver the default again.",
                      [](Session& session) {
                          *session.service<DefaultSolvers>().general = "UMFPACK";
                          return true;
                      })
            .with_effects();
}

} // namespace

template <class Scalar>
void solve_with(Session& session, const Matrix<Scalar>& matrix, VectorView<Scalar> b, VectorSpan<Scalar> x,
                Orientation orientation) {
    session.check_interruption();
    SolverOptions options = matrix.solver;
    options.warn = session.warning_sink();
    solve_system(numerics(session), matrix.share(), options, b, x, orientation);
}

template void solve_with(Session&, const Matrix<double>&, VectorView<double>, VectorSpan<double>, Orientation);
template void solve_with(Session&, const Matrix<Complex>&, VectorView<Complex>, VectorSpan<Complex>, Orientation);

void declare_solvers(Library& library) {
    library.topic("Linear solvers");
    // A script that changes the string it was given must not change the name.
    const auto solver = [&](const char* name, const char* value, std::string_view help) {
        library.value(name, help, [value] { return std::string(value); });
    };
    for (const char* name : {"sparsesolver", "sparsesolverSym", "LU", "Cholesky"})
        solver(name, name, "The default direct solver: a sparse LU or LDL' factorisation on all cores.");
    solver("Crout", "CROUT", "The same as `sparsesolver`.");
    solver("UMFPACK", "UMFPACK", "The sparse LU factorisation of SuiteSparse.");
    solver("CG", "CG", "Conjugate gradients, for a symmetric definite matrix.");
    solver("GMRES", "GMRES", "The iterative solver for any matrix.");
    library.constant("HaveUMFPACK", "Always true.", true);
    library.value("DefaultSolver", "The name of the solver that is used without `solver=`.",
                  [](Session& session) { return session.service<DefaultSolvers>().general; });
    library.value("DefaultSolverSym", "The same, with `sym=1`.",
                  [](Session& session) { return session.service<DefaultSolvers>().symmetric; });
    library.value("DefaultSolverSDP", "The same, with `sym=1, positive=1`.",
                  [](Session& session) { return session.service<DefaultSolvers>().definite; });
    declare_solving<double>(library);
    declare_solving<Complex>(library);
    declare_mistakes<double>(library);
    declare_mistakes<Complex>(library);
    declare_solver_plugins(library);
}

void declare_sparse(Library& library) {
    library.topic("Sparse matrices");
    declare_matrix_construction(library);
    declare_matrix_members(library);
    declare_matrix_algebra(library);
    declare_matrix_text(library);
    declare_solvers(library);
    declare_iterations(library);
    declare_ipopt(library);
    declare_nlopt(library);
    declare_evolution(library);
    declare_eigenvalues(library);
    declare_factors(library);
}

} // namespace ritz
