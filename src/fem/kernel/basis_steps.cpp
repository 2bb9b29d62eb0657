// The steps that evaluate finite element functions: gather the coefficients of each lane's cell, then combine them
// with a table if all cells share their points, and otherwise with the basis, computed from monomials.
#include "element/element.hpp"
#include "fem/kernel/program_builder.hpp"
#include "fem/space/numbering.hpp"
#include "mesh/core/simplex.hpp"

#include <algorithm>
#include <utility>

namespace ritz {
namespace {

/// The coefficients of the reference functions. Spare lanes are left as they are.
void gather(const Field& field, const Factor& factor, const Index* cells, int lanes, Row* rows) {
    const Element& element = *factor.element;
    const double* values = field.coefficients.get();
    const std::ptrdiff_t stride = field.stride;
    const Index* table = field.space->dof_map()->cell_dofs.data() + factor.first_local_dof;
    const std::size_t width = field.space->dofs_per_cell();
    const int count = element.function_count();
    RITZ_ASSERT(!factor.cell_bases.empty() || count == element.dof_count());
    if (const Index next = cells[0] + lane_count; next + lane_count <= cells_to_prefetch(*field.space))
        for (Index cell = next; cell < next + lane_count; ++cell)
            for (const Index dof : std::span(table + cell * width, element.dof_count()))
                __builtin_prefetch(values + dof * stride);
    if (factor.cell_bases.empty()) {
        for (int lane = 0; lane < lanes; ++lane) {
            const Index* dofs = table + cells[lane] * width;
            for (int dof = 0; dof < count; ++dof) rows[dof][lane] = values[dofs[dof] * stride];
        }
        return;
    }
    std::fill_n(rows, count, Row{});
    for (int lane = 0; lane < lanes; ++lane) {
        const Index* dofs = table + cells[lane] * width;
        for (const auto& [dof, function, weight] : factor.basis_on(cells[lane]).shares)
            if (dofs[dof] != no_index) rows[function][lane] += weight * values[dofs[dof] * stride];
    }
}

/// Three rows for each node, one for each axis.
void gather_nodes(const MeshData& mesh, const Index* cells, Row* rows) {
    const std::size_t corners = mesh.dimension + 1;
    const std::size_t edges = mesh.edge_nodes.empty() ? 0 : entity_count(mesh.dimension, 1);
    const std::size_t nodes = corners + edges;
    for (int lane = 0; lane < lane_count; ++lane) {
        const auto put = [&](std::size_t node, const Point& point) {
            rows[node][lane] = point.x;
            rows[nodes + node][lane] = point.y;
            if (mesh.space_dimension == 3) rows[2 * nodes + node][lane] = point.z;
        };
        const Index* vertices = mesh.cells.data() + cells[lane] * corners;
        for (std::size_t corner = 0; corner < corners; ++corner) put(corner, mesh.vertices[vertices[corner]]);
        for (std::size_t edge = 0; edge < edges; ++edge)
            put(corners + edge, mesh.edge_nodes[cells[lane] * edges + edge]);
    }
}

void add_results(RowMap& map, const double* weights, std::size_t width, int count = 1) {
    for (int result = 0; result < count; ++result) {
        for (std::size_t source = 0; source < width; ++source) map.add(source, *weights++);
        map.end_result();
    }
}

} // namespace

Register ProgramBuilder::add_field(const GraphNode& node) {
    const Space& space = *lowering_.inputs().field(node.source).space;
    const int factor_number = space.factor_of(node.component);
    const Factor& factor = space.factors()[factor_number];
    const Symbol frame = node.operands[0];
    const auto [entry, is_new] = shared_.try_emplace({Shared::coefficients, frame, &factor, node.source});
    if (is_new) {
        const Register result = entry->second =
            allocate_kept(has_cell_per_point(frame), factor.element->function_count());
        const StepLabel label{.action = "gather field", .result = result, .number = node.source};
        add_step(label, [=, number = node.source, count = count_of(result)](Machine& machine) {
            const Field& field = machine.inputs().field(number);
            const Factor& given = field.space->factors()[factor_number];
            for (int point = 0; point < count; ++point)
                gather(field, given, machine.places(frame).cells(point), machine.batch.count,
                       machine.rows(result) + point * result.stride);
        });
    }
    return add_combination(*factor.element, node.component - factor.first_component, node, entry->second);
}

Register ProgramBuilder::add_geometry(const GraphNode& node) {
    const Symbol frame = node.operands[0];
    const Mesh& mesh = *lowering_.source_of(frame).mesh;
    const ElementPtr element =
        find_element(mesh.geometry_order() == 1 ? "P1" : "P2", mesh.dimension(), mesh.space_dimension());
    const int nodes = element->dof_count();
    const auto [entry, is_new] = shared_.try_emplace({Shared::vertices, frame, nullptr, 0});
    if (is_new) {
        const Register result = entry->second =
            allocate_kept(has_cell_per_point(frame), mesh.space_dimension() * nodes);
        add_step({"gather vertices", result}, [=, number = mesh_of(frame), count = count_of(result)](Machine& machine) {
            for (int point = 0; point < count; ++point)
                gather_nodes(machine.inputs().mesh(number)->data(), machine.places(frame).cells(point),
                             machine.rows(result) + point * result.stride);
        });
    }
    return add_combination(*element, 0, node, {entry->second.row + node.component * nodes, entry->second.stride});
}

Register ProgramBuilder::add_combination(const Element& element, int component, const GraphNode& node,
                                         Register coefficients) {
    const int functions = element.function_count();
    const bool uniform = !element.is_piecewise() && derivative_order(node.derivative) >= element.degree();
    const Register result = allocate_kept(!uniform || coefficients.stride != 0);
    StepLabel label{"combine", result, {coefficients}, component, node.derivative};
    if (uniform || (program_.layout_.whole_cells && node.operands[0] == lowering_.site_frame())) {
        RowMap table;
        double values[max_functions];
        for (int point = 0; point < (uniform ? 1 : points_); ++point) {
            element.tabulate(component, node.derivative, program_.layout_.rule->points[point], values);
            add_results(table, values, functions);
        }
        // Coefficients that differ between the points go with a table of one row.
        RITZ_ASSERT(uniform || coefficients.stride == 0);
        program_.table_bytes_ += table.bytes();
        add_step(label, [=, table = std::move(table), count = count_of(coefficients)](Machine& machine) {
            for (int point = 0; point < count; ++point)
                table.apply(&machine.view(coefficients)[point], machine.rows(result) + point);
        });
        return result;
    }
    const bool combination_repeats = std::exchange(step_repeats_, repeats(node.operands[0]));
    const Register basis = add_basis(element, component, node);
    step_repeats_ = combination_repeats;
    label.operands[1] = basis;
    add_step(label, [=, count = points_](Machine& machine) {
        for (int point = 0; point < count; ++point)
            add_products({&machine.view(coefficients)[point]}, {&machine.view(basis)[point]}, functions,
                         machine.rows(result)[point] = {});
    });
    return result;
}

Register ProgramBuilder::add_basis(const Element& element, int component, const GraphNode& node) {
    const Symbol frame = node.operands[0];
    const Derivative derivative = node.derivative;
    const auto [entry, is_new] = shared_.try_emplace(
        {Shared::basis, frame, &element, component * derivative_count + static_cast<int>(derivative)});
    if (!is_new) return entry->second;
    const int functions = element.function_count();
    const Register result = entry->second = allocate_kept(true, functions);
    StepLabel label{"basis", result, {}, component, derivative};
    if (element.is_piecewise()) {
        add_step(label, [=, &element, count = points_](Machine& machine) {
            double values[max_functions];
            for (int point = 0; point < count; ++point)
                for (int lane = 0; lane < lane_count; ++lane) {
                    element.tabulate(component, derivative, machine.places(frame).reference(point, lane), values);
                    for (int function = 0; function < functions; ++function)
                        machine.rows(result)[point * functions + function][lane] = values[function];
                }
        });
        return result;
    }
    RowMap table;
    add_results(table, element.coefficients(component, derivative), element.monomials().size(), functions);
    program_.table_bytes_ += table.bytes();
    const Register powers = add_monomials(element, frame);
    label.operands[0] = powers;
    add_step(label, [=, table = std::move(table), count = points_](Machine& machine) {
        for (int point = 0; point < count; ++point)
            table.apply(&machine.view(powers)[point], machine.rows(result) + point * functions);
    });
    // The points of a rule on whole cells, and the ends of paths, lie on entities only by chance.
    if (!program_.layout_.whole_cells && graph_.node(frame).frame_kind() != FrameKind::convected)
        add_exact_zeros({element.zeros(component, derivative), std::size_t(functions)}, frame, result);
    return result;
}

/// Does for rows what Element::tabulate does for a point.
void ProgramBuilder::add_exact_zeros(std::span<const EntitySet> zeros, Symbol frame, Register basis) {
    const Register entities = add_entities(frame);
    add_step({"clear zeros", basis, {entities}}, [=, count = points_](Machine& machine) {
        for (int point = 0; point < count; ++point)
            clear_on_entities(machine.view(entities)[point], zeros, machine.rows(basis) + point * basis.stride);
    });
}

Register ProgramBuilder::add_entities(Symbol frame) {
    const auto [entry, is_new] = shared_.try_emplace({Shared::entities, frame, nullptr, 0});
    if (!is_new) return entry->second;
    const Register result = entry->second = allocate_kept(true);
    add_step({"entities", result}, [=, count = points_](Machine& machine) {
        for (int point = 0; point < count; ++point)
            find_entities(machine.places(frame).coordinates(point), machine.rows(result)[point]);
    });
    return result;
}

Register ProgramBuilder::add_monomials(const Element& element, Symbol frame) {
    const auto [entry, is_new] = shared_.try_emplace({Shared::monomials, frame, nullptr, element.degree()});
    if (!is_new) return entry->second;
    const std::vector<Exponents>& monomials = element.monomials();
    const Register result = entry->second = allocate_kept(true, static_cast<int>(monomials.size()));
    // After the first, which is 1, each is an earlier one times a coordinate.
    std::vector<std::pair<std::ptrdiff_t, int>> factors;
    for (Exponents lower : std::span(monomials).subspan(1)) {
        const int axis = lower[0] > 0 ? 0 : lower[1] > 0 ? 1 : 2;
        --lower[axis];
        factors.emplace_back(std::find(monomials.begin(), monomials.end(), lower) - monomials.begin(), axis);
        RITZ_ASSERT(factors.back().first < std::ssize(factors));
    }
    add_step({"monomials", result}, [=, count = points_](Machine& machine) {
        for (int point = 0; point < count; ++point) {
            Row* powers = machine.rows(result) + point * result.stride;
            std::fill_n(powers->lanes, lane_count, 1.0);
            Row* next = powers;
            for (const auto& [earlier, axis] : factors)
                apply_to_rows(Operation::multiply, {powers + earlier},
                              {machine.places(frame).coordinates(point) + axis}, 1, ++next);
        }
    });
    return result;
}

} // namespace ritz
