// The options that `solve`, `problem`, `set` and the assembly of a `varf` share.
#pragma once

#include "algebra/solver_options.hpp"
#include "compile/arguments.hpp"

namespace ritz {

OptionList solver_option_list();

/// Changes the options that the script gave, and leaves the others.
void read_solver_options(Session& session, const Options& options, SolverOptions& solver);

/// The script's variables `DefaultSolver` and its relatives. Only an iterative method's name makes a difference.
struct DefaultSolvers : Service {
    std::shared_ptr<std::string> general = std::make_shared<std::string>("UMFPACK");
    std::shared_ptr<std::string> symmetric = std::make_shared<std::string>("CHOLMOD");
    std::shared_ptr<std::string> definite = std::make_shared<std::string>("CHOLMOD");
};

/// The script's variable `tgv`, which the option `tgv=` overrides.
struct DefaultPenalty : Service {
    double value = 1e30;
};

} // namespace ritz
