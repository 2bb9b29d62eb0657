// The values of symbols at given points. Each result holds, point after point, one value for each symbol.
#pragma once

#include "fem/workspace.hpp"
#include "symbolic/expression.hpp"

#include <span>
#include <vector>

namespace ritz {

struct Sites;

double quantity_at(Quantity quantity, const PointState& state);

/// At the points of each site.
std::vector<double> evaluate_on(Workspace& workspace, const Graph& graph, std::span<const Symbol> symbols,
                                const Sites& sites);

/// `label` is the vertex's own.
std::vector<double> evaluate_at_vertices(Workspace& workspace, const Graph& graph, std::span<const Symbol> symbols,
                                         const Mesh& mesh);

std::vector<double> evaluate_at_cell_centres(Workspace& workspace, const Graph& graph, std::span<const Symbol> symbols,
                                             const Mesh& mesh);

std::vector<double> evaluate_at_border_centres(Workspace& workspace, const Graph& graph,
                                               std::span<const Symbol> symbols, const Mesh& mesh);

/// At the same reference points of each cell, cell after cell.
std::vector<double> evaluate_in_cells(Workspace& workspace, const Graph& graph, std::span<const Symbol> symbols,
                                      const Mesh& mesh, std::span<const Point> reference_points);

/// At one point. This runs a whole program: for a field alone, evaluate_field is far quicker.
std::vector<double> evaluate_at(Workspace& workspace, const Graph& graph, std::span<const Symbol> symbols,
                                const PointState& state);

/// Where `state` lies in `mesh`. A search starts from the cell `hint`, which may be any number, and updates it.
CellPoint place_in(const Mesh& mesh, const PointState& state, Index& hint);

double evaluate_field(const Field& field, int component, Derivative derivative, const CellPoint& place);

} // namespace ritz
