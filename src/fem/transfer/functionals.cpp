#include "fem/transfer/functionals.hpp"

#include "element/element.hpp"
#include "fem/kernel/missing_normal.hpp"
#include "fem/kernel/program.hpp"

namespace ritz {
namespace {

/// Bounds the memory for values at points.
constexpr std::size_t points_at_once = 1 << 16;

/// The points that some degrees of freedom read, each of them once.
struct Samples {
    Sites sites;
    /// For each term of each degree of freedom, its site.
    std::vector<Index> of_terms;

    /// Takes as many of `dofs` as fit, and says how many.
    std::size_t collect(const Factor& factor, std::span<const LocalDof> dofs) {
        sites.list.clear();
        of_terms.clear();
        std::vector<Index> latest(sites.pieces.size(), no_index);
        std::size_t count = 0;
        for (; count < dofs.size() && sites.list.size() < points_at_once; ++count) {
            const auto [cell, number, facet, label] = dofs[count];
            for (const CellBasis::Term& term : factor.basis_on(cell).terms_of(number)) {
                Index& site = latest[term.point];
                if (site == no_index || sites.list[site].cell != cell || sites.list[site].facet != facet) {
                    site = sites.size();
                    sites.list.push_back({cell, term.point, facet, label});
                }
                of_terms.push_back(site);
            }
        }
        return count;
    }
};

/// Its outputs are the components that the element's degrees of freedom read, of one function after another.
std::shared_ptr<const Program> sampling_program(Cache& cache, const Inputs& inputs, std::span<const Symbol> functions,
                                                const Element& element) {
    const std::size_t width = element.component_count();
    RITZ_ASSERT(!functions.empty() && functions.size() % width == 0);
    CacheKey key = inputs.key("program of samples");
    key.add_list(std::array{int(element.sample_mapping()), element.component_count()});
    return find_or_compile<Program>(cache, std::move(key), [&] {
        Lowering lowering(inputs);
        std::vector<Symbol> outputs;
        for (std::size_t first = 0; first < functions.size(); first += width)
            for (const Symbol component : lowering.pull_back(element.sample_mapping(), functions.subspan(first, width)))
                outputs.push_back(component);
        return std::make_shared<Program>(lowering, outputs, &cache);
    });
}

} // namespace

std::vector<double> apply_functionals(Workspace& workspace, const Graph& graph, std::span<const Symbol> functions,
                                      const Mesh& mesh, const Factor& factor, std::span<const LocalDof> dofs) {
    const Element& element = *factor.element;
    Samples samples{{point_layout(&mesh)}};
    samples.sites.layout.has_normals = !dofs.empty() && dofs.front().facet >= 0;
    for (const Point& point : element.points()) samples.sites.pieces.push_back({{point}});

    if (!dofs.empty()) warn_if_normal_is_missing(workspace, graph, functions, samples.sites.layout);
    const Inputs inputs(graph, functions, samples.sites.layout);
    const auto program = sampling_program(workspace.cache(), inputs, functions, element);
    const std::span<const Symbol> outputs = program->outputs();
    const std::size_t count = functions.size() / element.component_count();
    const std::size_t components = outputs.size() / count;
    Runner runner(program, inputs, workspace);

    std::vector<double> results(dofs.size() * count);
    double* result = results.data();
    while (!dofs.empty()) {
        const std::size_t taken = samples.collect(factor, dofs);
        const std::vector<double> values = runner.evaluate(samples.sites, outputs);
        const Index* site = samples.of_terms.data();
        for (const LocalDof& dof : dofs.first(taken)) {
            for (const CellBasis::Term& term : factor.basis_on(dof.cell).terms_of(dof.number)) {
                const double* value = &values[*site++ * outputs.size() + term.component];
                for (std::size_t function = 0; function < count; ++function)
                    result[function] += term.weight * value[function * components];
            }
            result += count;
        }
        dofs = dofs.subspan(taken);
    }
    return results;
}

std::vector<LocalDof> local_dofs(const Space& space, const Factor& factor, DofVisits visits) {
    const DofMap& map = *space.dof_map();
    const int count = factor.element->dof_count();
    std::vector<LocalDof> dofs;
    dofs.reserve(map.dof_count / map.factors.size());
    for (Index cell = 0; cell < space.mesh().cell_count(); ++cell)
        for (int number = 0; number < count; ++number) {
            const Index position = cell * map.dofs_per_cell + factor.first_local_dof + number;
            const Index dof = map.cell_dofs[position];
            if (dof != no_index && (visits == DofVisits::on_each_cell || map.last_uses[dof] == position))
                dofs.push_back({cell, number});
        }
    return dofs;
}

} // namespace ritz
