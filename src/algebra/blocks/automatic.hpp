// Chooses between multigrid and a factorisation for a system whose form is known, and turns to the one if the other
// fails. Counts of work decide, and never the clock, so a run repeats.
#pragma once

#include "algebra/backend.hpp"
#include "algebra/blocks/block_method.hpp"

namespace ritz {

using MakeSolver = std::function<std::unique_ptr<FreeSolver<double>>(const MatrixShare<double>&, const SolverOptions&)>;

/// Null if the options or the form leave no choice but the plain solvers.
std::shared_ptr<const SystemModel> model_for(const MatrixShare<double>& matrix, const SolverOptions& options,
                                             const SolverHost& host);

/// `make_direct` gives a solver that factorises. The result refers to `equations`. Every rank must call it.
std::unique_ptr<FreeSolver<double>> prepare_from_model(const MatrixShare<double>& matrix,
                                                       std::shared_ptr<const SystemModel> model,
                                                       Equations<double>& equations, const SolverOptions& options,
                                                       SolverContext context, MakeSolver make_direct);

} // namespace ritz
