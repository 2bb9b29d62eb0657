// Runs an iterative method on a script's function, for `LinearCG` and its kin and for their versions on several ranks.
#pragma once

#include "base/communicator.hpp"
#include "compile/library.hpp"
#include "values/arrays/array_function.hpp"

namespace ritz {

enum class FunctionIteration { cg, gmres, flexible_gmres, nonlinear_cg };

OptionList iteration_option_list(FunctionIteration method);

/// Solves function(x) = b, or function(x) = 0 if `b` is null, and gives what the script's call does. If there are
/// `ranks`, each has a part of the vectors.
Integer iterate_on_function(Session& session, FunctionIteration method, const ArrayFunction<double>& function,
                            Array<double>& x, const Array<double>* b, const Options& options,
                            CommunicatorPtr ranks = nullptr);

} // namespace ritz
