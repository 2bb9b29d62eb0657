// What the linear solvers of one interpreter have done, for its profile.
#pragma once

#include "base/numbers.hpp"

#include <map>
#include <string>

namespace ritz {

struct SolverStatistics {
    struct Iterations {
        Integer solves = 0;
        Integer iterations = 0;
        /// Of preconditioners.
        Integer set_ups = 0;
    };

    Integer analyses = 0;
    Integer factorisations = 0;
    Integer solves = 0;
    /// In all, and for factorisations and other preparations.
    double seconds = 0;
    double factorisation_seconds = 0;
    /// By the name of the method.
    std::map<std::string, Iterations> iterative;
};

} // namespace ritz
