#include "parallel/space_numbering.hpp"

#include "base/error.hpp"
#include "element/element.hpp"
#include "fem/assembly/form_origin.hpp"
#include "parallel/exchange_lists.hpp"

#include <algorithm>

namespace ritz {
namespace {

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

std::vector<Index> owned_dofs(const Subdomain& subdomain, const Space& space) {
    std::vector<int> owners(space.dof_count(), subdomain.ranks->size());
    for (Index cell = 0; cell < space.mesh().cell_count(); ++cell)
        for (const Index dof : space.cell_dofs(cell))
            if (dof != no_index) owners[dof] = std::min(owners[dof], subdomain.owners[cell]);
    std::vector<Index> owned;
    for (Index dof = 0; dof < space.dof_count(); ++dof)
        if (owners[dof] == subdomain.ranks->rank()) owned.push_back(dof);
    return owned;
}

/// Asks the owner of each foreign cell for the numbers that it knows on that cell.
void learn_numbers(const Subdomain& subdomain, const Space& space, std::vector<Index>& numbers) {
    const Communicator& ranks = *subdomain.ranks;
    const std::vector<Index>& whole_cells = subdomain.whole_cells;
    Numbering::Lists cells(ranks.size());
    Numbering::Lists questions(ranks.size());
    for (Index cell = 0; cell < space.mesh().cell_count(); ++cell)
        if (!subdomain.owns(cell)) {
            cells[subdomain.owners[cell]].push_back(cell);
            questions[subdomain.owners[cell]].push_back(whole_cells[cell]);
        }
    Numbering::Lists answers;
    for (const std::vector<Index>& asked : exchange_lists(ranks, questions)) {
        std::vector<Index>& answer = answers.emplace_back();
        for (const Index whole_cell : asked) {
            const auto cell =
                std::lower_bound(whole_cells.begin(), whole_cells.end(), whole_cell) - whole_cells.begin();
            for (const Index dof : space.cell_dofs(static_cast<Index>(cell)))
                answer.push_back(dof == no_index ? no_index : numbers[dof]);
        }
    }
    answers = exchange_lists(ranks, answers);
    for (int other = 0; other < ranks.size(); ++other) {
        if (answers[other].size() != cells[other].size() * space.dofs_per_cell())
            fail("ranks {} and {} have different finite elements", ranks.rank(), other);
        auto number = answers[other].begin();
        for (const Index cell : cells[other])
            for (const Index dof : space.cell_dofs(cell))
                if (const Index known = *number++; known != no_index && dof != no_index) numbers[dof] = known;
    }
}

} // namespace

Numbering number_space(const Subdomain& subdomain, const Space& space) {
    const Communicator& ranks = *subdomain.ranks;
    const auto is_global = [](const Factor& factor) { return factor.element->is_global(); };
    if (ranks.size() > 1 && std::ranges::any_of(space.factors(), is_global))
        throw Error("the element `Constant` cannot be used on a distributed mesh",
                    "leave out MPI's names and `Mat`: under `mpirun`, Ritz shares out an ordinary script by itself");
    if (ranks.size() > 1 && ranks.combined(is_periodic(space), Combination::any) != 0)
        throw Error("a periodic space cannot be used on a distributed mesh",
                    "leave out MPI's names and `Mat`: under `mpirun`, Ritz shares out an ordinary script by itself");
    // A rank without cells follows the others.
    const SpacePtr shared = std::make_shared<Space>(space);
    const std::shared_ptr<const FieldLayout> layout = field_layout({&shared, 1});
    const Integer own_size = space.dof_count() == 0 ? space.component_count()
                             : layout               ? block_size_of({layout->fields.begin(), layout->fields.end()})
                                                    : 1;

    const auto learn = [&](std::vector<Index>& numbers) {
        // The first round completes every rank's own cells, and the second hands those on to its neighbours.
        for (int round = 0; round < 2; ++round) learn_numbers(subdomain, space, numbers);
    };
    return {subdomain.ranks, space.dof_count(), owned_dofs(subdomain, space), learn,
            static_cast<int>(ranks.combined(own_size, Combination::minimum))};
}

} // namespace ritz
