#include "fem/assembly/jacobian.hpp"

#include "base/error.hpp"
#include "symbolic/differentiation.hpp"

namespace ritz {
namespace {

class UnknownRule {
public:
    UnknownRule(Graph& graph, std::span<const UnknownComponent> unknowns) : graph_(graph), unknowns_(unknowns) {}

    Symbol operator()(const GraphNode& leaf, Differentiator& derivative) const {
        const auto [value, second, third] = leaf.operands;
        switch (leaf.kind) {
        case NodeKind::field: return of_field(leaf);
        case NodeKind::other_side: return graph_.other_side(derivative(value));
        case NodeKind::at: {
            const Symbol in_place = graph_.at(derivative(value), graph_.node(second).operands);
            return graph_.add(in_place, derivative.through_position(leaf));
        }
        case NodeKind::convect: {
            const std::array<Symbol, 3> velocity = graph_.node(second).operands;
            for (const Symbol operand : {velocity[0], velocity[1], velocity[2], third})
                if (!graph_.is_zero(derivative(operand)))
                    throw Error("`convect` has no derivative with respect to its velocity, which is an unknown here",
                                "give it the velocity of the previous time step");
            return graph_.convect(velocity, third, derivative(value));
        }
        default: return graph_.constant(0);
        }
    }

private:
    Symbol of_field(const GraphNode& leaf) const {
        const double* coefficients = graph_.field_of(leaf).coefficients.get();
        for (int number = 0; number < std::ssize(unknowns_); ++number)
            if (unknowns_[number].field.coefficients.get() == coefficients &&
                unknowns_[number].component == leaf.component)
                return graph_.argument(Role::trial, number, leaf.derivative);
        return graph_.constant(0);
    }

    Graph& graph_;
    std::span<const UnknownComponent> unknowns_;
};

} // namespace

Form jacobian_form(Graph& graph, const Form& residual, std::span<const UnknownComponent> unknowns) {
    Form jacobian = residual;
    if (jacobian.trial.empty()) jacobian.trial = residual.test;
    Differentiator derivative(graph, UnknownRule(graph, unknowns));
    for (auto& [domain, integrand] : jacobian.integrals) {
        if (domain.level_set && !graph.is_zero(derivative(domain.level_set)))
            fail("an integral has no derivative with respect to its level set, which is an unknown here");
        integrand = {derivative(integrand.real), derivative(integrand.imaginary)};
    }
    return jacobian;
}

} // namespace ritz
