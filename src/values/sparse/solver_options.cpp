#include "values/sparse/solver_options.hpp"

#include "parallel/job.hpp"
#include "values/arrays/array_function.hpp"
#include "values/streams/mpi_comm.hpp"

#include <cmath>

namespace ritz {
namespace {

std::string in_capitals(std::string name) {
    for (char& letter : name) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
    return name;
}

bool leaves_the_choice(const std::string& name) {
    return name.empty() || in_capitals(name).starts_with("SPARSESOLVER");
}

std::optional<SolverMethod> method_named(std::string name) {
    name = in_capitals(std::move(name));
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
        solver.may_iterate = solver.method != SolverMethod::automatic || !method || leaves_the_choice(*name);
        // Multigrid serves CG and GMRES, and gives way to a direct solver that is named later.
        if (solver.method != SolverMethod::cg && solver.method != SolverMethod::gmres) solver.multigrid = false;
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

/// The variable that an option names, to be written after later solves. Null for an entry of an array, which may move.
template <class Number>
std::shared_ptr<Number> variable_of(const NodePtr& node) {
    return node && node->storage ? std::shared_ptr<Number>(node, static_cast<Number*>(node->storage)) : nullptr;
}

void read_stop_test(const Options& options, SolverOptions& solver) {
    solver.eps = options.read_reference<double>("veps").value_or(options.get("eps", solver.eps));
    if (std::isnan(solver.eps)) fail("`eps=` is not a number");
    if (solver.eps == 0) solver.eps = SolverOptions().eps;
    if (options.has("eps") || options.has("veps")) solver.variable_eps = variable_of<double>(options.node("veps"));
    solver.iteration_limit = options.get("nbiter", solver.iteration_limit);
    solver.has_stop_test |= options.has("eps") || options.has("veps") || options.has("nbiter") ||
                            solver.method == SolverMethod::cg || solver.method == SolverMethod::gmres;
    if (!options.has("getnbiteration")) return;
    solver.iteration_count = variable_of<Integer>(options.node("getnbiteration"));
    if (!solver.iteration_count)
        fail("`getnbiteration=` takes a plain variable, not an entry of an array or a reference");
}

void read_preconditioner(Session& session, const Options& options, SolverOptions& solver) {
    if (options.has("precon")) {
        solver.preconditioner = vector_map_option<double>(options, "precon", "the preconditioner");
        solver.complex_preconditioner = vector_map_option<Complex>(options, "precon", "the preconditioner");
    }
    solver.multigrid = options.get("multigrid", solver.multigrid && !options.has("precon"));
    if (options.has("multigrid")) solver.may_iterate = solver.multigrid;
    if (solver.multigrid && options.has("precon"))
        session.warn("`precon=` is not used, as multigrid is the preconditioner", "leave out one of them");
}

void read_mumps_options(Session& session, const Options& options, SolverOptions& solver) {
    // Any other `master` has the whole system. A team's ranks all speak of the same one.
    if (const auto master = options.find<Integer>("master")) solver.asks_for_sum = *master < 0;
    if (const auto comm = options.find<MpiComm>("commworld"))
        solver.sharing_ranks = comm->has_this_rank() ? comm->ranks(session) : session.job->self();
    const CommunicatorPtr& ranks = solver.sharing_ranks ? solver.sharing_ranks : session.job->world();
    solver.summed_over = solver.asks_for_sum && !session.team.ranks() && ranks->size() > 1 ? ranks : nullptr;
    if (options.has("info") || options.has("rinfo"))
        session.warn("`info=` and `rinfo=` are left as they are: Ritz does not report MUMPS's statistics",
                     "`ritz --profile` gives the number and the time of the factorisations");
}

} // namespace

OptionList solver_option_list() {
    OptionList list{option<std::string>("solver"),
                    option<double>("eps"),
                    option<double&>("veps"),
                    option<Integer>("nbiter"),
                    option<Integer&>("getnbiteration"),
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
                    option<bool>("positive"),
                    option<Integer>("master"),
                    option<MpiComm>("commworld"),
                    option<Array<Integer>>("info"),
                    option<Array<double>>("rinfo")};
    // The others tune solvers, or choices, that Ritz makes from the matrix itself. They cannot change a solution.
    for (const char* name : {"factorize", "verb", "x0", "rightprecon"}) list.push_back(option<Integer>(name));
    list.push_back(option<std::string>("datafilename"));
    for (const char* name : {"lparams", "permr", "permc"}) list.push_back(option<Array<Integer>>(name));
    for (const char* name : {"dparams", "scaler", "scalec"}) list.push_back(option<Array<double>>(name));
    return list;
}

void read_solver_options(Session& session, const Options& options, SolverOptions& solver) {
    read_method(session, options, solver);
    read_pivoting(options, solver.pivoting);
    read_stop_test(options, solver);
    read_preconditioner(session, options, solver);
    read_mumps_options(session, options, solver);
    solver.tgv = options.get("tgv", solver.tgv);
    solver.krylov_dimension = std::max<Integer>(options.get("dimKrylov", solver.krylov_dimension), 1);
    solver.parameters = options.get("sparams", solver.parameters);
    if (options.has("sparams") && !solver.parameters.empty() && !session.team.ranks())
        session.warn("`sparams=` is ignored: its options are PETSc's, and Ritz's own solvers do this solve",
                     "`mpirun -np 1 ritz script.edp`, or more ranks, hands a script without MPI's names to PETSc; "
                     "otherwise use a `Mat`");
    solver.warn = session.warning_sink();
}

} // namespace ritz
