// A `border`: a parametrised curve, whose points a statement of the script computes.
#pragma once

#include "base/point.hpp"
#include "runtime/statement.hpp"

namespace ritz {

struct Border {
    static std::string script_name() { return "border"; }

    struct Sample {
        Point position;
        int label = 0;
        /// Only a curve takes it.
        int region = 0;
    };

    /// The first and the last value of the parameter. `piece` is the index of a multi-border.
    std::pair<double, double> range(Integer piece) const;
    /// Runs the body.
    Sample at(double value, Integer piece) const;

    Session& session;
    std::string name;
    /// Counts the script's borders from 1. It is the label unless the body sets one, and the value of the name.
    int number = 0;
    NodePtr from, to;
    VariablePtr parameter;
    /// Null unless it is a multi-border.
    VariablePtr index;
    StatementPtr body;
};

} // namespace ritz
