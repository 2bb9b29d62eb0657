#include "builtins/values/solver_options.hpp"

#include "builtins/values/array_function.hpp"

namespace ritz {
namespace {

std::optional<SolverMethod> method_named(std::string name) {
    for (char& letter : name) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
    if (name == "CG") return SolverMethod::cg;
    if (name == "GMRES") return SolverMethod::gmres;
    if (name == "UMFPACK" || name == "UMFPACK64") return SolverMethod::umfpack;
    for (const char* direct : {"", "LU", "CROUT", "CHOLESKY", "CHOLMOD", "SPARSESOLVER", "SPARSESOLVERSYM", "MUMPS",
                               "MUMPSSEQ", "MUMPSMPI", "SUPERLU", "PARDISO", "DISSECTION"})
        if (name == direct) return SolverMethod::automatic;
    return std::nullopt;
}

void read_method(Session& session, const Options& options, SolverOptions& solver) {
    if (const auto name = options.find<std::string>("solver")) {
        const auto method = method_named(*name);
        if (!method)
            session.warn(fmt::format("there is no solver named \"{}\", so `sparsesolver` is used", *name),
                         "the solvers are sparsesolver, UMFPACK, Cholesky, Crout, LU, CG and GMRES");
        solver.method = method.value_or(SolverMethod::automatic);
    } else if (solver.method == SolverMethod::automatic) {
        const DefaultSolvers& defaults = session.service<DefaultSolvers>();
        const auto& symmetric = options.get("positive", false) ? defaults.definite : defaults.symmetric;
        const auto method = method_named(options.get<Integer>("sym", 0) != 0 ? *symmetric : *defaults.general);
        if (method == SolverMethod::cg || method == SolverMethod::gmres) solver.method = *method;
    }
}

void read_pivoting(const Options& options, Pivoting& pivoting) {
    // The numbers are UMFPACK's.
    if (const auto strategy = options.find<Integer>("strategy"))
        pivoting.strategy = *strategy == 1   ? Pivoting::Strategy::unsymmetric
                            : *strategy == 3 ? Pivoting::Strategy::symmetric
                                             : Pivoting::Strategy::automatic;
    if (const double tolerance = options.get("tolpivot", 0.0); tolerance > 0) pivoting.tolerance = tolerance;
    if (const double tolerance = options.get("tolpivotsym", 0.0); tolerance > 0)
        pivoting.diagonal_tolerance = tolerance;
}

} // namespace

OptionList solver_option_list() {
    OptionList list{option<std::string>("solver"),
                    option<double>("eps"),
                    option<double&>("veps"),
                    option<Integer>("nbiter"),
                    option<Integer>("dimKrylov"),
                    option<ArrayFunction<double>>("precon"),
                    option<ArrayFunction<Complex>>("precon"),
                    option<bool>("multigrid"),
                    option<std::string>("sparams"),
                    option<double>("tgv"),
                    option<Integer>("strategy"),
                    option<double>("tolpivot"),
                    option<double>("tolpivotsym"),
                    option<Integer>("sym"),
                    option<bool>("positive")};
    // The others tune solvers, or choices, that Ritz makes from the matrix itself. They cannot change a solution.
    for (const char* name : {"factorize", "verb", "master", "x0", "rightprecon"}) list.push_back(option<Integer>(name));
    list.push_back(option<std::string>("datafilename"));
    for (const char* name : {"lparams", "permr", "permc", "info"}) list.push_back(option<Array<Integer>>(name));
    for (const char* name : {"dparams", "scaler", "scalec", "rinfo"}) list.push_back(option<Array<double>>(name));
    return list;
}

void read_solver_options(Session& session, const Options& options, SolverOptions& solver) {
    read_method(session, options, solver);
    read_pivoting(options, solver.pivoting);
    solver.eps = options.read_reference<double>("veps").value_or(options.get("eps", solver.eps));
    if (solver.eps == 0) solver.eps = SolverOptions().eps;
    solver.tgv = options.get("tgv", solver.tgv);
    solver.iteration_limit = options.get("nbiter", solver.iteration_limit);
    solver.krylov_dimension = options.get("dimKrylov", solver.krylov_dimension);
    solver.parameters = options.get("sparams", solver.parameters);
    solver.multigrid = options.get("multigrid", solver.multigrid);
    if (options.has("precon")) {
        solver.preconditioner = vector_map_option<double>(options, "precon", "the preconditioner");
        solver.complex_preconditioner = vector_map_option<Complex>(options, "precon", "the preconditioner");
    }
    solver.warn = session.warning_sink();
}

} // namespace ritz
