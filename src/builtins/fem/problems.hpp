// The types through which a built-in takes a `problem`.
#pragma once

#include "forms/script_problem.hpp"

namespace ritz {

/// What a problem's name stands for. To evaluate it is to solve the problem.
struct ProblemName {
    static std::string script_name() { return "problem"; }
    static constexpr std::string_view script_advice =
        "a `problem` is solved by its name alone, with nothing between it and the `;`; a matrix comes from a `varf`";
};

/// A constant, which is the one operand of a problem's name. It leads to the problem without solving it.
struct DeclaredProblem {
    static std::string script_name() { return "declared problem"; }

    std::variant<std::shared_ptr<ScriptProblem<double>>, std::shared_ptr<ScriptProblem<Complex>>> problem;
};

} // namespace ritz
