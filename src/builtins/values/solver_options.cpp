#include "builtins/values/solver_options.hpp"

namespace ritz {
namespace {

SolverMethod method_named(std::string name) {
    for (char& letter : name) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
    if (name == "CG") return SolverMethod::cg;
    if (name == "GMRES") return SolverMethod::gmres;
    return name == "UMFPACK" ? SolverMethod::umfpack : SolverMethod::automatic;
}

} // namespace

OptionList solver_option_list() {
    return {option<std::string>("solver"), option<double>("eps"), option<double>("tgv"), option<Integer>("dimKrylov")};
}

void read_solver_options(Session& session, const Options& options, SolverOptions& solver) {
    if (const auto name = options.find<std::string>("solver")) solver.method = method_named(*name);
    solver.eps = options.get("eps", solver.eps);
    solver.tgv = options.get("tgv", solver.tgv);
    solver.krylov_dimension = options.get("dimKrylov", solver.krylov_dimension);
    solver.warn = session.warning_sink();
}

} // namespace ritz
