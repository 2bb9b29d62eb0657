#include "fem/transfer/interpolation.hpp"

#include "algebra/sparse/row_builder.hpp"
#include "algebra/sparse/sparse_operations.hpp"
#include "element/element.hpp"
#include "fem/kernel/sites.hpp"
#include "fem/sharing.hpp"

#include <algorithm>
#include <numeric>

namespace ritz {
namespace {

/// Entries of an interpolation matrix below this share of their row's largest are rounding.
constexpr double negligible = 1e-11;

/// The field of `space` whose components `symbols` are, in their order, if there is one.
const Field* whole_field(const Graph& graph, std::span<const Symbol> symbols, const Space& space) {
    const GraphNode first = graph.node(symbols.front());
    for (int component = 0; component < std::ssize(symbols); ++component) {
        const GraphNode node = graph.node(symbols[component]);
        if (node.kind != NodeKind::field || node.source != first.source || node.component != component ||
            node.derivative != Derivative::none)
            return nullptr;
    }
    const Field& field = graph.field_of(first);
    return *field.space == space ? &field : nullptr;
}

void set_labels(const Mesh& mesh, const Element& element, std::span<LocalDof> dofs) {
    std::vector<int> of_facets;
    for (LocalDof& dof : dofs) {
        const Entity entity = element.dof_entity(dof.number);
        if (entity.dimension == 0) {
            dof.label = mesh.vertex_label(mesh.cell(dof.cell)[entity.number]);
        } else if (entity.dimension == mesh.dimension() - 1) {
            if (of_facets.empty()) of_facets = facet_labels(mesh);
            dof.label = of_facets[std::size_t(dof.cell) * (mesh.dimension() + 1) + entity.number];
        }
    }
}

bool reads_facet(const GraphNode& node) {
    constexpr std::array of_facet{Quantity::facet_number, Quantity::facet_measure, Quantity::facet_orientation,
                                  Quantity::cells_on_facet};
    return node.kind == NodeKind::other_side ||
           (node.kind == NodeKind::quantity && std::ranges::count(of_facet, node.quantity()) != 0);
}

/// Lets `jump`, `lenEdge` and their kind be interpolated, if every degree of freedom lies on a facet.
void set_facets(const Graph& graph, std::span<const Symbol> functions, const Mesh& mesh, const Element& element,
                std::span<LocalDof> dofs) {
    if (std::ranges::none_of(graph.dependencies(functions),
                             [&](Symbol symbol) { return reads_facet(graph.node(symbol)); }))
        return;
    for (int number = 0; number < element.dof_count(); ++number)
        if (element.dof_entity(number).dimension != mesh.dimension() - 1) return;
    for (LocalDof& dof : dofs) dof.facet = element.dof_entity(dof.number).number;
}

/// `parts` lists the components of the real part and then, for a complex function, those of the imaginary part.
/// Gives their coefficients, interleaved.
std::vector<double> interpolate_parts(Workspace& workspace, const Graph& graph, std::span<const Symbol> parts,
                                      const Space& space, DofVisits visits) {
    const std::size_t width = space.component_count();
    const std::size_t part_count = parts.size() / width;
    std::vector<double> coefficients(space.dof_count() * part_count);
    if (const Field* field = part_count == 1 ? whole_field(graph, parts, space) : nullptr) {
        for (Index dof = 0; dof < space.dof_count(); ++dof)
            coefficients[dof] = field->coefficients.get()[dof * field->stride];
        return coefficients;
    }
    const CommunicatorPtr ranks = team_for_interpolation(workspace.team(), graph, parts);
    // Factors that are one element share their points, and with them what their components have in common.
    for (std::span<const Factor> rest = space.factors(); !rest.empty();) {
        const Factor& first = rest.front();
        const std::span<const Factor> group(rest.begin(), std::find_if(rest.begin() + 1, rest.end(), [&](auto& other) {
                                                return other.element != first.element || first.element->is_hierarchic();
                                            }));
        std::vector<Symbol> functions;
        for (const Factor& factor : group)
            for (std::size_t part = 0; part < part_count; ++part)
                for (int component = 0; component < first.element->component_count(); ++component)
                    functions.push_back(parts[part * width + factor.first_component + component]);
        std::vector<LocalDof> dofs = local_dofs(space, first, visits);
        if (ranks) keep_own_dofs(workspace, dofs, space.shared_mesh(), *ranks);
        if (may_read_labels(graph, functions)) set_labels(space.mesh(), *first.element, dofs);
        set_facets(graph, functions, space.mesh(), *first.element, dofs);
        const std::vector<double> values = apply_functionals(workspace, graph, functions, space.mesh(), first, dofs);
        const double* value = values.data();
        for (const LocalDof& dof : dofs)
            for (const Factor& factor : group)
                for (std::size_t part = 0; part < part_count; ++part)
                    coefficients[space.cell_dofs(dof.cell)[factor.first_local_dof + dof.number] * part_count + part] =
                        *value++;
        rest = rest.subspan(group.size());
    }
    if (ranks) ranks->sum(coefficients);
    return coefficients;
}

/// A row of a matrix: a weighted sum of the values that a space's basis takes at some points.
class BasisRow {
public:
    BasisRow(const Space& space, const InterpolationOptions& options) : space_(space), options_(options) {}

    /// A negative component adds nothing.
    void add(const CellPoint& place, int component, double weight) {
        if (component < 0 || weight == 0 || place.cell == no_index || (place.outside && options_.inside)) return;
        const Factor& factor = space_.factors()[space_.factor_of(component)];
        double values[max_functions];
        factor.element->evaluate(tangent_cell(space_.mesh().data(), place.cell, place.reference),
                                 factor.basis_on(place.cell), component - factor.first_component, options_.derivative,
                                 place.reference, values);
        for (int local = 0; local < factor.element->dof_count(); ++local)
            if (const Index dof = space_.cell_dofs(place.cell)[factor.first_local_dof + local]; dof != no_index)
                entries_.emplace_back(dof, weight * values[local]);
    }

    /// Ends this row, and starts the next.
    void move_into(RowBuilder<double>& builder) {
        std::sort(entries_.begin(), entries_.end());
        double largest = 0;
        for (const auto& [column, value] : entries_) largest = std::max(largest, std::abs(value));
        for (auto entry = entries_.begin(); entry != entries_.end();) {
            const Index column = entry->first;
            double sum = 0;
            for (; entry != entries_.end() && entry->first == column; ++entry) sum += entry->second;
            if (std::abs(sum) > negligible * largest) builder.append(column, sum);
        }
        builder.end_row();
        entries_.clear();
    }

private:
    const Space& space_;
    const InterpolationOptions& options_;
    std::vector<std::pair<Index, double>> entries_;
};

/// Applies the degrees of freedom of one space to the basis of another.
class BasisSampler {
public:
    BasisSampler(const Space& target, const Space& source, const InterpolationOptions& options)
        : target_(target), source_(source), row_(source, options), components_(options.components) {
        if (components_.empty()) {
            if (target.component_count() != source.component_count())
                throw Error(fmt::format("cannot interpolate a space of {} components into one of {}",
                                        source.component_count(), target.component_count()),
                            "say which component goes where with `U2Vc=`");
            components_.resize(target.component_count());
            std::iota(components_.begin(), components_.end(), 0);
        }
        components_.resize(target.component_count(), -1);
        for (const int component : components_)
            if (component >= source.component_count())
                fail("cannot interpolate component {} of a space that has {}", component, source.component_count());
    }

    void append_row(Index dof, RowBuilder<double>& builder) {
        // As in FreeFEM, and unlike in the interpolation of a function, the first cell decides.
        if (const Index cell = target_.dof_map()->first_cells[dof]; cell != no_index) {
            const std::span<const Index> dofs = target_.cell_dofs(cell);
            sample(cell, static_cast<int>(std::find(dofs.begin(), dofs.end(), dof) - dofs.begin()));
        }
        row_.move_into(builder);
    }

private:
    void sample(Index cell, int local) {
        const Factor* factor = &target_.factors().back();
        while (factor->first_local_dof > local) --factor;
        const Element& element = *factor->element;
        for (const CellBasis::Term& term : factor->basis_on(cell).terms_of(local - factor->first_local_dof)) {
            const Point& reference = element.points()[term.point];
            const Simplex tangent = tangent_cell(target_.mesh().data(), cell, reference);
            place_ = &source_.mesh() == &target_.mesh()
                         ? CellPoint{cell, reference}
                         : source_.mesh().locate(tangent.position(reference), place_.cell);
            const CellMap map(tangent);
            for (int component = 0; component < element.component_count(); ++component)
                row_.add(place_, components_[factor->first_component + component],
                         term.weight * map.pull_back(element.sample_mapping(), term.component, component));
        }
    }

    const Space& target_;
    const Space& source_;
    BasisRow row_;
    std::vector<int> components_;
    CellPoint place_;
};

} // namespace

template <class Scalar>
void interpolate(Workspace& workspace, const Graph& graph, std::span<const ComplexSymbol> values, const Space& space,
                 std::span<Scalar> coefficients, DofVisits visits) {
    if (std::ssize(values) != space.component_count())
        fail("a function of {} components cannot take a value of {}", space.component_count(), values.size());
    if (std::ssize(coefficients) != space.dof_count())
        fail("an array of {} entries cannot hold a function of {} degrees of freedom", coefficients.size(),
             space.dof_count());
    std::vector<Symbol> parts;
    for (const ComplexSymbol& value : values) parts.push_back(value.real);
    if constexpr (is_complex<Scalar>)
        for (const ComplexSymbol& value : values) parts.push_back(value.imaginary);
    const std::vector<double> result = interpolate_parts(workspace, graph, parts, space, visits);
    std::copy(result.begin(), result.end(), reinterpret_cast<double*>(coefficients.data()));
}

template void interpolate(Workspace&, const Graph&, std::span<const ComplexSymbol>, const Space&, std::span<double>,
                          DofVisits);
template void interpolate(Workspace&, const Graph&, std::span<const ComplexSymbol>, const Space&, std::span<Complex>,
                          DofVisits);

SparseMatrix<double> interpolation_matrix(const Space& target, const Space& source,
                                          const InterpolationOptions& options) {
    BasisSampler sampler(target, source, options);
    RowBuilder<double> builder(target.dof_count(), source.dof_count());
    for (Index dof = 0; dof < target.dof_count(); ++dof) sampler.append_row(dof, builder);
    return options.transpose ? transpose(builder.finish()) : builder.finish();
}

SparseMatrix<double> sampling_matrix(std::span<const Point> points, const Space& source, int component,
                                     const InterpolationOptions& options) {
    BasisRow row(source, options);
    RowBuilder<double> builder(std::ssize(points), source.dof_count());
    CellPoint place;
    for (const Point& point : points) {
        place = source.mesh().locate(point, place.cell);
        row.add(place, component, 1);
        row.move_into(builder);
    }
    return options.transpose ? transpose(builder.finish()) : builder.finish();
}

std::vector<Index> restriction(const Space& part, const Space& whole, std::span<const Integer> parent_cells) {
    if (!std::equal(part.factors().begin(), part.factors().end(), whole.factors().begin(), whole.factors().end(),
                    [](const Factor& a, const Factor& b) { return a.element == b.element; }))
        fail("`restrict` needs two spaces of the same finite elements");
    if (std::ssize(parent_cells) != part.mesh().cell_count())
        fail("`restrict` was given {} cell numbers for a mesh of {} cells", parent_cells.size(),
             part.mesh().cell_count());
    std::vector<Index> numbers(part.dof_count(), no_index);
    for (Index cell = 0; cell < part.mesh().cell_count(); ++cell) {
        const Integer parent = parent_cells[cell];
        if (parent < 0 || parent >= whole.mesh().cell_count())
            fail("`restrict` was given cell {}, but the larger mesh has {} cells", parent, whole.mesh().cell_count());
        for (int local = 0; local < part.dofs_per_cell(); ++local)
            if (const Index dof = part.cell_dofs(cell)[local]; dof != no_index)
                numbers[dof] = whole.cell_dofs(static_cast<Index>(parent))[local];
    }
    return numbers;
}

} // namespace ritz
