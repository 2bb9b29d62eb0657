#include "parallel/space_numbering.hpp"

#include "base/error.hpp"
#include "element/element.hpp"
#include "fem/assembly/form_origin.hpp"
#include "mesh/core/number_lists.hpp"
#include "parallel/exchange_lists.hpp"

#include <algorithm>

namespace ritz {
namespace {

/// Degrees of freedom or vertices: `width` for each cell, of which some may be no_index.
struct CellUnknowns {
    std::span<const Index> table;
    std::size_t width;
    Index count;

    std::span<const Index> on(Index cell) const { return table.subspan(cell * width, width); }
};

/// Whether two cells that do not touch share a degree of freedom.
bool is_periodic(const Space& space) {
    const Mesh& mesh = space.mesh();
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
        const std::span<const Index> corners = mesh.cell(cell);
        for (const Index dof : space.cell_dofs(cell)) {
            if (dof == no_index) continue;
            const std::span<const Index> others = mesh.cell(space.dof_map()->first_cells[dof]);
            if (std::find_first_of(corners.begin(), corners.end(), others.begin(), others.end()) == corners.end())
                return true;
        }
    }
    return false;
}

/// Whether this rank has a cell on a periodic side that is not the first rank's alone.
bool shares_periodic_sides(const Subdomain& subdomain, const Space& space) {
    const std::vector<Index>& classes = space.dof_map()->plan.classes[0];
    std::vector<char> joined(space.mesh().vertex_count());
    for (Index vertex = 0; vertex < std::ssize(classes); ++vertex)
        if (classes[vertex] != vertex) joined[vertex] = joined[classes[vertex]] = 1;
    return std::ranges::any_of(cells_touching(space.mesh(), joined),
                               [&](Index cell) { return subdomain.ranks->rank() != 0 || !subdomain.owns(cell); });
}

void require_distributable(const Subdomain& subdomain, const Space& space) {
    const Communicator& ranks = *subdomain.ranks;
    if (ranks.size() == 1) return;
    if (std::ranges::any_of(space.factors(), [](const Factor& factor) { return factor.element->is_global(); }))
        throw Error("the element `Constant` cannot be used on a distributed mesh",
                    "leave out MPI's names and `Mat`: under `mpirun`, Ritz shares out an ordinary script by itself");
    if (ranks.combined(shares_periodic_sides(subdomain, space), Combination::any) != 0 &&
        ranks.combined(is_periodic(space), Combination::any) != 0)
        throw Error(
            "a periodic space cannot be used on a distributed mesh that was divided without its periodic labels",
            "before `DmeshCreate(Th)`, write `macro ThPeriodicity() labels //` with an `int[int]` of them all");
}

std::vector<Index> owned_unknowns(const Subdomain& subdomain, const CellUnknowns& unknowns) {
    std::vector<int> owners(unknowns.count, subdomain.ranks->size());
    for (Index cell = 0; cell < std::ssize(subdomain.owners); ++cell)
        for (const Index unknown : unknowns.on(cell))
            if (unknown != no_index) owners[unknown] = std::min(owners[unknown], subdomain.owners[cell]);
    return numbers_where(unknowns.count, [&](Index unknown) {
        // A vertex that no cell has is this rank's alone.
        return owners[unknown] == subdomain.ranks->rank() || owners[unknown] == subdomain.ranks->size();
    });
}

/// Asks the owner of each foreign cell for the numbers that it knows on that cell.
void learn_numbers(const Subdomain& subdomain, const CellUnknowns& unknowns, std::vector<Index>& numbers) {
    const Communicator& ranks = *subdomain.ranks;
    const std::vector<Index>& whole_cells = subdomain.whole_cells;
    Numbering::Lists cells(ranks.size());
    Numbering::Lists questions(ranks.size());
    for (Index cell = 0; cell < std::ssize(whole_cells); ++cell)
        if (!subdomain.owns(cell)) {
            cells[subdomain.owners[cell]].push_back(cell);
            questions[subdomain.owners[cell]].push_back(whole_cells[cell]);
        }
    Numbering::Lists answers;
    for (const std::vector<Index>& asked : exchange_lists(ranks, questions)) {
        std::vector<Index>& answer = answers.emplace_back();
        for (const Index whole_cell : asked) {
            const auto found = std::lower_bound(whole_cells.begin(), whole_cells.end(), whole_cell);
            if (found == whole_cells.end() || *found != whole_cell) fail("the ranks hold parts of different meshes");
            for (const Index unknown : unknowns.on(static_cast<Index>(found - whole_cells.begin())))
                answer.push_back(unknown == no_index ? no_index : numbers[unknown]);
        }
    }
    answers = exchange_lists(ranks, answers);
    for (int other = 0; other < ranks.size(); ++other) {
        if (answers[other].size() != cells[other].size() * unknowns.width)
            fail("ranks {} and {} have different finite elements", ranks.rank(), other);
        auto number = answers[other].begin();
        for (const Index cell : cells[other])
            for (const Index unknown : unknowns.on(cell))
                if (const Index known = *number++; known != no_index && unknown != no_index) numbers[unknown] = known;
    }
}

Numbering number_unknowns(const Subdomain& subdomain, const CellUnknowns& unknowns, int block_size) {
    const auto learn = [&](std::vector<Index>& numbers) {
        // The first round completes every rank's own cells, and the second hands those on to its neighbours.
        for (int round = 0; round < 2; ++round) learn_numbers(subdomain, unknowns, numbers);
    };
    return {subdomain.ranks, unknowns.count, owned_unknowns(subdomain, unknowns), learn, block_size};
}

} // namespace

Numbering number_space(const Subdomain& subdomain, const Space& space) {
    require_distributable(subdomain, space);
    // A rank without cells follows the others.
    const SpacePtr shared = std::make_shared<Space>(space);
    const std::shared_ptr<const FieldLayout> layout = field_layout({&shared, 1});
    const Integer own_size = space.dof_count() == 0 ? space.component_count()
                             : layout               ? block_size_of({layout->fields.begin(), layout->fields.end()})
                                                    : 1;
    return number_unknowns(subdomain,
                           {space.dof_map()->cell_dofs, std::size_t(space.dofs_per_cell()), space.dof_count()},
                           static_cast<int>(subdomain.ranks->combined(own_size, Combination::minimum)));
}

std::vector<Index> number_vertices(const Subdomain& subdomain, const Mesh& mesh) {
    const CellUnknowns vertices{mesh.data().cells, std::size_t(mesh.dimension()) + 1, mesh.vertex_count()};
    return number_unknowns(subdomain, vertices, 1).numbers();
}

} // namespace ritz
