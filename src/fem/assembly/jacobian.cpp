#include "fem/assembly/jacobian.hpp"

#include "base/error.hpp"
#include "symbolic/differentiation.hpp"

namespace ritz {
namespace {

class UnknownRule {
public:
    UnknownRule(Graph& graph, std::span<const UnknownComponent> unknowns) : graph_(graph), unknowns_(unknowns) {}

    Symbol operator()(const GraphNode& leaf, Differentiator& derivative) const {
        if (leaf.kind == NodeKind::field) return of_field(leaf);
        const Symbol result = derivative.at_fixed_point(leaf);
        if (!result)
            throw Error("`convect` has no derivative with respect to its velocity, which is an unknown here",
                        "give it the velocity of the previous time step");
        return result;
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
