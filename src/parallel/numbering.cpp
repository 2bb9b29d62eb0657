#include "parallel/numbering.hpp"

#include "base/error.hpp"
#include "element/element.hpp"
#include "fem/assembly/form_origin.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace ritz {
namespace {

template <class Plain>
std::vector<std::vector<Plain>> exchange_lists(const Communicator& ranks,
                                               const std::vector<std::vector<Plain>>& lists) {
    std::vector<Bytes> messages;
    for (const std::vector<Plain>& list : lists) messages.push_back(to_bytes<Plain>(list));
    std::vector<std::vector<Plain>> received;
    for (const Bytes& message : ranks.exchange(messages)) received.push_back(from_bytes<Plain>(message));
    return received;
}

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

} // namespace

int block_size_of(const std::vector<int>& fields) {
    if (fields.empty()) return 1;
    const int count = 1 + *std::max_element(fields.begin(), fields.end());
    for (std::size_t row = 0; row < fields.size(); ++row)
        if (fields[row] != static_cast<int>(row % count)) return 1;
    return fields.size() % count == 0 ? count : 1;
}

Numbering::Numbering(const Subdomain& subdomain, const Space& space)
    : ranks_(subdomain.ranks), numbers_(space.dof_count(), no_index) {
    const auto is_global = [](const Factor& factor) { return factor.element->is_global(); };
    if (ranks_->size() > 1 && std::ranges::any_of(space.factors(), is_global))
        throw Error("the element `Constant` cannot be used on a distributed mesh",
                    "leave out MPI's names and `Mat`: under `mpirun`, Ritz shares out an ordinary script by itself");
    if (ranks_->size() > 1 && ranks_->combined(is_periodic(space), Combination::any) != 0)
        throw Error("a periodic space cannot be used on a distributed mesh",
                    "leave out MPI's names and `Mat`: under `mpirun`, Ritz shares out an ordinary script by itself");
    // A rank without cells follows the others.
    const SpacePtr shared = std::make_shared<Space>(space);
    const std::shared_ptr<const FieldLayout> layout = field_layout({&shared, 1});
    const Integer own_size = numbers_.empty() ? space.component_count()
                             : layout         ? block_size_of({layout->fields.begin(), layout->fields.end()})
                                              : 1;
    block_size_ = static_cast<int>(ranks_->combined(own_size, Combination::minimum));

    const std::vector<Index> starts = number_owned(subdomain, space);
    // The first round completes every rank's own cells, and the second hands those on to its neighbours.
    for (int round = 0; round < 2; ++round) learn_numbers(subdomain, space);
    plan_exchanges(starts);
}

/// Gives where each rank's numbers start.
std::vector<Index> Numbering::number_owned(const Subdomain& subdomain, const Space& space) {
    std::vector<int> owners(space.dof_count(), ranks_->size());
    for (Index cell = 0; cell < space.mesh().cell_count(); ++cell)
        for (const Index dof : space.cell_dofs(cell))
            if (dof != no_index) owners[dof] = std::min(owners[dof], subdomain.owners[cell]);
    for (Index dof = 0; dof < space.dof_count(); ++dof)
        if (owners[dof] == ranks_->rank()) owned_.push_back(dof);

    std::vector<Integer> starts(ranks_->size() + 1);
    starts[ranks_->rank() + 1] = std::ssize(owned_);
    ranks_->combine(starts, Combination::sum);
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    if (starts.back() > std::numeric_limits<Index>::max())
        fail("{} degrees of freedom are too many to number", starts.back());
    auto next = static_cast<Index>(starts[ranks_->rank()]);
    for (const Index dof : owned_) numbers_[dof] = next++;
    return {starts.begin(), starts.end()};
}

/// Asks the owner of each foreign cell for the numbers that it knows on that cell.
void Numbering::learn_numbers(const Subdomain& subdomain, const Space& space) {
    const std::vector<Index>& whole_cells = subdomain.whole_cells;
    Lists cells(ranks_->size());
    Lists questions(ranks_->size());
    for (Index cell = 0; cell < space.mesh().cell_count(); ++cell)
        if (!subdomain.owns(cell)) {
            cells[subdomain.owners[cell]].push_back(cell);
            questions[subdomain.owners[cell]].push_back(whole_cells[cell]);
        }
    Lists answers;
    for (const std::vector<Index>& asked : exchange_lists(*ranks_, questions)) {
        std::vector<Index>& answer = answers.emplace_back();
        for (const Index whole_cell : asked) {
            const auto cell =
                std::lower_bound(whole_cells.begin(), whole_cells.end(), whole_cell) - whole_cells.begin();
            for (const Index dof : space.cell_dofs(static_cast<Index>(cell)))
                answer.push_back(dof == no_index ? no_index : numbers_[dof]);
        }
    }
    answers = exchange_lists(*ranks_, answers);
    for (int other = 0; other < ranks_->size(); ++other) {
        if (answers[other].size() != cells[other].size() * space.dofs_per_cell())
            fail("ranks {} and {} have different finite elements", ranks_->rank(), other);
        auto number = answers[other].begin();
        for (const Index cell : cells[other])
            for (const Index dof : space.cell_dofs(cell))
                if (const Index known = *number++; known != no_index && dof != no_index) numbers_[dof] = known;
    }
}

void Numbering::plan_exchanges(const std::vector<Index>& starts) {
    copies_.resize(ranks_->size());
    Lists positions(ranks_->size());
    for (Index dof = 0; dof < std::ssize(numbers_); ++dof) {
        if (numbers_[dof] == no_index) fail("the degree of freedom {} belongs to no cell of any rank", dof);
        const auto owner = std::upper_bound(starts.begin(), starts.end(), numbers_[dof]) - starts.begin() - 1;
        if (owner == ranks_->rank()) continue;
        copies_[owner].push_back(dof);
        positions[owner].push_back(numbers_[dof] - starts[owner]);
    }
    originals_ = exchange_lists(*ranks_, positions);
    for (std::vector<Index>& list : originals_)
        for (Index& position : list) position = owned_[position];
}

void Numbering::require_local(std::span<const double> local) const {
    if (local.size() != numbers_.size())
        fail("this array has {} entries, but the `Mat` has {} local unknowns", local.size(), numbers_.size());
}

std::vector<double> Numbering::to_owned(std::span<const double> local) const {
    require_local(local);
    std::vector<double> entries;
    entries.reserve(owned_.size());
    for (const Index dof : owned_) entries.push_back(local[dof]);
    return entries;
}

std::vector<double> Numbering::to_local(std::span<const double> owned) const {
    std::vector<double> local(numbers_.size());
    for (std::size_t position = 0; position < owned_.size(); ++position) local[owned_[position]] = owned[position];
    return local;
}

void Numbering::copy_from_owners(std::span<double> local) const {
    transfer(originals_, copies_, local, false);
}

void Numbering::sum_copies(std::span<double> local) const {
    transfer(copies_, originals_, local, true);
    copy_from_owners(local);
}

void Numbering::transfer(const Lists& from, const Lists& to, std::span<double> local, bool add) const {
    require_local(local);
    std::vector<std::vector<double>> values(from.size());
    for (std::size_t other = 0; other < from.size(); ++other)
        for (const Index dof : from[other]) values[other].push_back(local[dof]);
    values = exchange_lists(*ranks_, values);
    for (std::size_t other = 0; other < to.size(); ++other)
        for (std::size_t i = 0; i < to[other].size(); ++i)
            local[to[other][i]] = values[other][i] + (add ? local[to[other][i]] : 0);
}

} // namespace ritz
