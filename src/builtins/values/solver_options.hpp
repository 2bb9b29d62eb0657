// The options that `solve`, `problem`, `set` and the assembly of a `varf` share.
#pragma once

#include "algebra/solver_options.hpp"
#include "compile/arguments.hpp"

namespace ritz {

OptionList solver_option_list();

/// Changes the options that the script gave, and leaves the others.
void read_solver_options(Session& session, const Options& options, SolverOptions& solver);

/// The script's variable `tgv`, which the option `tgv=` overrides.
struct DefaultPenalty : Service {
    double value = 1e30;
};

} // namespace ritz
