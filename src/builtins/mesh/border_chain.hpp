// `a(10) + b(-5)`: borders with their numbers of segments. Their bodies run only when the chain is used.
#pragma once

#include "mesh/generate/outline.hpp"
#include "values/mesh/border.hpp"

namespace ritz {

struct BorderChain {
    static std::string script_name() { return "sum of borders"; }

    struct Term {
        std::shared_ptr<const Border> border;
        /// One for each piece of a multi-border. Negative for the other direction.
        std::vector<Integer> counts;
    };

    /// What is asked of the middle of each segment, which runs the body once more there.
    enum class Middles { nothing, positions, regions };

    /// Runs the borders' bodies. A count of zero gives one segment, and a warning.
    std::vector<SampledBorder> sample(Middles middles = Middles::nothing) const;

    std::vector<Term> terms;
};

} // namespace ritz
