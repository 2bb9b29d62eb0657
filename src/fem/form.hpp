// Variational forms: integrals over parts of meshes, and Dirichlet conditions. Their symbols belong to one Graph.
#pragma once

#include "element/quadrature.hpp"
#include "fem/space/space.hpp"
#include "symbolic/expression.hpp"

#include <optional>
#include <vector>

namespace ritz {

enum class DomainKind : std::uint8_t {
    cells,
    borders,
    /// Each facet of each cell, so an inner facet is visited from both sides.
    cell_facets,
    /// Each edge of each cell.
    cell_edges,
    /// Where the level set, taken as linear on each cell, is zero, and where it is negative.
    level_set,
    below_level_set,
};

struct Domain {
    MeshPtr mesh;
    DomainKind kind = DomainKind::cells;
    /// Keeps the borders with these labels or, for the other kinds, the cells of these regions.
    std::optional<std::vector<int>> labels;
    Symbol level_set;
    /// Of dimension domain_dimension(). If null, `order` chooses it.
    QuadraturePtr rule;
    /// As `qforder`. By default 6, or more for hierarchic elements.
    std::optional<int> order;
    /// As `mapu` and `mapt`: tuples of the coordinates at which the trial and the test functions are read, if not at
    /// the current point.
    std::array<Symbol, 2> argument_positions;
};

int domain_dimension(const Domain& domain);

struct Integral {
    Domain domain;
    ComplexSymbol integrand;
};

struct BoundaryValue {
    /// Of the trial function, counted through all its spaces.
    int component = 0;
    ComplexSymbol value;
};

/// The sum of the components, each times its coefficient, is the value.
struct BoundaryEquation {
    std::vector<BoundaryValue> coefficients;
    ComplexSymbol value;
};

struct DirichletCondition {
    std::vector<int> labels;
    std::vector<BoundaryValue> values;
    std::vector<BoundaryEquation> equations;
};

struct Form {
    /// The columns and the rows: the degrees of freedom of one space after another. A linear form may leave `trial`
    /// empty.
    std::vector<SpacePtr> trial;
    std::vector<SpacePtr> test;
    /// Bilinear and linear ones together: a matrix takes the first kind, and a vector the second.
    std::vector<Integral> integrals;
    /// The later one wins.
    std::vector<DirichletCondition> conditions;
    /// `tgv` (algebra/sparse/constrain.hpp).
    double penalty = 1e30;
    /// Leaves out of the matrix the pairs of elements that no term couples. FreeFEM stores zeros for them, which
    /// scripts can count, so this is for matrices that only a solver sees.
    bool compact = false;
    /// Of the components, for messages. They may be left out.
    std::vector<std::string> trial_names, test_names;
};

} // namespace ritz
