#include "problem/doubts/term_list.hpp"

#include "base/error.hpp"
#include "symbolic/terms.hpp"

namespace ritz {
namespace {

/// As `jump(u)` does, and the Jacobian of `u(x + 1, y)`. Only lowering makes terms of these.
bool reads_arguments_elsewhere(const Graph& graph, Symbol integrand) {
    return std::ranges::any_of(graph.dependencies({&integrand, 1}), [&](Symbol symbol) {
        const GraphNode node = graph.node(symbol);
        return graph.has_argument(symbol) && node.kind != NodeKind::argument && !node.is_arithmetic();
    });
}

} // namespace

void TermList::add(std::span<const Integral> integrals) {
    for (const auto& [domain, integrand] : integrals)
        for (const Symbol part : {integrand.real, integrand.imaginary}) {
            if (domain.kind == DomainKind::cell_facets || reads_arguments_elsewhere(graph, part)) {
                is_whole = false;
                continue;
            }
            for (const auto& [arguments, coefficient] : split_into_terms(graph, part)) {
                if (!arguments.test || graph.uniform_value(coefficient) == 0.0) continue;
                const GraphNode test = graph.node(arguments.test);
                ListedTerm& term = terms.emplace_back(ListedTerm{.test = test.component,
                                                                 .test_derivative = test.derivative,
                                                                 .coefficient = coefficient,
                                                                 .domain = domain});
                if (!arguments.trial) continue;
                term.trial = graph.node(arguments.trial).component;
                term.trial_derivative = graph.node(arguments.trial).derivative;
            }
        }
}

SpacePart TermList::part_of(int component) const {
    std::vector<SpacePart> parts = parts_of(form.trial);
    std::erase_if(parts, [&](const SpacePart& part) { return part.first_component > component; });
    RITZ_ASSERT(!parts.empty());
    return parts.back();
}

std::string TermList::name_of(int component) const {
    return component < std::ssize(form.trial_names) ? fmt::format("`{}`", form.trial_names[component])
                                                    : fmt::format("component {}", component);
}

} // namespace ritz
