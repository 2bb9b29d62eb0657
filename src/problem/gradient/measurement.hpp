// A number that is made from an expression of the point: its integral, a weighted sum of its values, or its one value.
#pragma once

#include "element/mapping.hpp"
#include "fem/kernel/sites.hpp"
#include "fem/workspace.hpp"

#include <variant>

namespace ritz {

/// For an expression that does not depend on the current point, such as `u(0, 0)^2`.
struct Anywhere {};

/// Points with a weight each: what degrees of freedom read of one component of a function.
struct WeightedPoints {
    Sites sites;
    std::vector<double> weights;
    /// All the components, which the `mapping` mixes when the cells move, and the number of this one.
    std::vector<Symbol> components;
    int component = 0;
    Mapping mapping = Mapping::identity;
};

struct Measurement {
    Symbol value;
    std::variant<Anywhere, Domain, WeightedPoints> where;
    /// Whether its points move with the mesh that is a control.
    bool moves = false;

    /// Null if it is taken Anywhere.
    const Mesh* mesh() const;
};

/// Fixes the rule of an integral, which hierarchic elements choose, so that its derivatives get the same one.
void settle_rule(Workspace& workspace, const Graph& graph, Integral& integral, const Form& form);

/// In the plane, `N` points down a level set in a form and up in other integrals. This turns one meaning into the
/// other.
Symbol exchange_normal_convention(Graph& graph, const Domain& domain, Symbol integrand);

/// What the measurement would give for another `value`.
double measure(Workspace& workspace, Graph& graph, const Measurement& measurement, Symbol value);

/// The same, for a `value` that is linear in a test function of `space`: one number for each basis function.
std::vector<double> measure_basis(Workspace& workspace, Graph& graph, const Measurement& measurement, Symbol value,
                                  const SpacePtr& space);

/// A position at which a function on `mesh` is read.
struct Reading {
    std::array<Symbol, 3> position;
    const Mesh* mesh = nullptr;

    bool operator==(const Reading&) const = default;
};

std::array<Symbol, 3> current_position(Graph& graph);

/// Throws an Error if the position leaves its mesh at some point of the measurement.
void require_inside(Workspace& workspace, const Graph& graph, const Measurement& measurement, const Reading& reading);

} // namespace ritz
