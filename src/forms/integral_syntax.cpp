#include "forms/integral_syntax.hpp"

#include "runtime/tracer.hpp"
#include "values/fem/elements.hpp"
#include "values/mesh/labels.hpp"
#include "values/mesh/mesh.hpp"

#include <algorithm>

namespace ritz {
namespace {

template <int dimension>
QuadraturePtr rule_named_by(const Options& options, std::string_view name) {
    const auto given = options.find<QuadratureValue<dimension>>(name);
    if (given && !given->rule) fail("this quadrature rule has not been given its points yet");
    return given ? given->rule : nullptr;
}

QuadraturePtr rule_with_points(int dimension, Integer count) {
    for (const QuadratureName& known : quadrature_names()) {
        if (known.dimension != dimension) continue;
        QuadraturePtr rule = named_quadrature(known.name);
        if (static_cast<Integer>(rule->points.size()) == count) return rule;
    }
    fail("there is no quadrature rule with {} points in dimension {}", count, dimension);
}

/// A rule for another dimension is ignored, so that one macro can serve cells and borders.
QuadraturePtr chosen_rule(const Options& options, int dimension) {
    if (dimension == 3) return rule_named_by<3>(options, "qfV");
    if (dimension == 0) return nullptr;
    if (const auto count = options.find<Integer>(dimension == 1 ? "qfnbpE" : "qfnbpT"))
        return rule_with_points(dimension, *count);
    return dimension == 1 ? rule_named_by<1>(options, "qfe") : rule_named_by<2>(options, "qft");
}

} // namespace

Domain DomainSyntax::trace(Tracer& tracer) const {
    constexpr Integer highest_order = 60;
    Domain domain{value_of<MeshValue>(*mesh)->shared(), kind};
    if (!labels.empty())
        domain.labels =
            label_numbers(labels, *domain.mesh, domain.mesh->dimension() - (kind == DomainKind::borders ? 1 : 0));
    if (const NodePtr level = options.node("levelset")) domain.level_set = tracer.real(*level);
    for (int role = 0; const std::string_view name : {"mapu", "mapt"}) {
        if (const NodePtr position = options.node(name))
            domain.argument_positions[role] = tracer.graph.tuple(tracer.real(position->operands));
        ++role;
    }
    domain.rule = chosen_rule(options, domain_dimension(domain));
    if (const auto order = options.find<Integer>("qforder")) {
        if (*order > highest_order) fail("`qforder=` is at most {}, not {}", highest_order, *order);
        domain.order = static_cast<int>(std::max<Integer>(*order, 1));
    }
    return domain;
}

} // namespace ritz
