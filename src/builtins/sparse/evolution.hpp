// `cmaes`, for the names that run it on one rank and on several.
#pragma once

#include "base/communicator.hpp"
#include "compile/library.hpp"
#include "values/arrays/array.hpp"

namespace ritz {

OptionList evolution_options();

/// `ranks` may be null.
double minimise_by_evolution(Session& session, const Callback<double(Array<double>)>& cost, Array<double>& x,
                             const Options& options, const CommunicatorPtr& ranks);

} // namespace ritz
