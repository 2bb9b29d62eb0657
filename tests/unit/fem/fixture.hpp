// Meshes with no regularity left in their numbering, and short ways to state functions and forms.
#pragma once

#include "fem/assembly/assembly.hpp"
#include "symbolic/formula.hpp"

#include <gtest/gtest.h>

namespace ritz {

/// The unit segment, square or cube in `size` steps, or the square lifted to a tilted plane. Vertices are numbered at
/// random, and each cell starts from a random one. The sides have the labels of regular meshes.
MeshPtr shuffled_mesh(int dimension, int space_dimension, int size);

/// The unit square under a map that bends it into a quarter of the ring of radii 1 and 2, with second-order cells.
MeshPtr curved_quarter_ring(int size);

class FemTest : public testing::Test {
protected:
    Formula with(Symbol symbol) { return {&graph, symbol}; }
    Formula number(double value) { return with(graph.constant(value)); }
    Formula quantity(Quantity first, int offset = 0) { return with(graph.quantity(Quantity(int(first) + offset))); }
    Formula trial(int component = 0) { return with(graph.argument(Role::trial, component)); }
    Formula test(int component = 0) { return with(graph.argument(Role::test, component)); }
    Formula slope(Symbol value, int axis) { return with(graph.differentiate(value, axis)); }
    Formula gradient_product(Symbol a, Symbol b);
    /// A different smooth function for each number.
    Formula wave(int number);
    ComplexSymbol real(Symbol value) { return {value, graph.constant(0)}; }

    SpacePtr space_of(const MeshPtr& mesh, const std::vector<std::string>& elements, const SpaceOptions& options = {});
    Field field_of(const SpacePtr& space, std::vector<double> coefficients);
    Field interpolant(const SpacePtr& space, const std::vector<Symbol>& components);
    Formula read(const Field& field, int component = 0) { return with(graph.field(field, component)); }

    double integral(const Domain& domain, Symbol value) {
        return integrate(workspace, graph, {domain, real(value)}).real();
    }
    double norm(const MeshPtr& mesh, Formula value, int order = 12);
    Form form_of(const SpacePtr& space, Symbol integrand, DomainKind kind = DomainKind::cells);
    std::shared_ptr<const SparseMatrix<double>> matrix_of(const Form& form);
    std::vector<double> vector_of(const Form& form);
    /// The linear terms are the right side.
    Field solution_of(const Form& form);

    ThreadPool threads{2};
    std::vector<std::string> warnings;
    Team team;
    Workspace workspace{threads, team, [this](const std::string& message) { warnings.push_back(message); }};
    Graph graph;
    Formula x = quantity(Quantity::x);
    Formula y = quantity(Quantity::y);
    Formula z = quantity(Quantity::z);
};

} // namespace ritz
