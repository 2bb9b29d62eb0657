// Integrals as they are compiled: `int2d(Th, 1)` is a domain, and `int2d(Th, 1)(f)` a number or a term of a form.
#pragma once

#include "compile/arguments.hpp"
#include "fem/form.hpp"

namespace ritz {

/// Always a constant.
struct DomainSyntax {
    static std::string script_name() { return "domain of integration"; }

    /// With the present values of its mesh, labels and options.
    Domain trace(Tracer& tracer) const;

    NodePtr mesh;
    DomainKind kind = DomainKind::cells;
    std::vector<NodePtr> labels;
    Options options;
    Location location;
};

/// An integral whose integrand holds a trial or a test function. Always a constant.
/// Any other integral is a number, whose node has one of these as its last operand.
struct IntegralSyntax {
    static std::string script_name() { return "integral of a form"; }
    static constexpr std::string_view script_advice =
        "an integral of a test function is one term in the sum of a form, and only a number can scale it: look for a "
        "misplaced parenthesis; for an integral of the unknown, take that of its earlier value, or add an unknown for "
        "it";

    std::shared_ptr<const DomainSyntax> domain;
    NodePtr integrand;
};

} // namespace ritz
