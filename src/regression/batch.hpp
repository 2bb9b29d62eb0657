// Runs the scripts of a plan, several at once.
#pragma once

#include "regression/trial.hpp"

#include <functional>

namespace ritz::regression {

/// May complete the outcome of a script that has just ended. `output` is all that it printed.
using OutcomeHandler = std::function<void(Outcome& outcome, const std::string& output)>;

/// The outcomes are in the order of the scripts. None after Ctrl-C.
std::optional<std::vector<Outcome>> run_batch(const Plan& plan, const OutcomeHandler& handle);

/// To the terminal, which a script's words must not steer.
void print_line(std::string line);

inline constexpr int interrupted_exit_code = 130;

} // namespace ritz::regression
