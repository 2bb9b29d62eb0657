#include "legacy/numbering.hpp"

#include "base/assert.hpp"
#include "element/element.hpp"
#include "fem/transfer/interpolation.hpp"
#include "mesh/core/number_lists.hpp"

#include <algorithm>

namespace ritz::legacy {
namespace {

std::vector<Index> keys_by_class(const Mesh& mesh, const EntityClasses& classes) {
    std::vector<Index> keys = all_numbers(mesh.vertex_count());
    if (classes[0].empty()) return keys;
    std::vector<Index> starts(keys.size() + 1);
    for (const Index joined : classes[0]) ++starts[joined + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (Index& key : keys) key = starts[classes[0][key]]++;
    return keys;
}

bool have_same_bases(const Space& first, const Space& second) {
    const bool directed_alike = first.dof_map()->plan.classes[0].empty();
    return std::ranges::equal(first.factors(), second.factors(), [&](const Factor& a, const Factor& b) {
        return a.element == b.element && (directed_alike || a.cell_bases == b.cell_bases);
    });
}

} // namespace

const DofConvention dofs_of_0_1{as_its_family_states, keys_by_class};

bool have_same_dofs(const Space& first, const Space& second) {
    return have_same_bases(first, second) && first.dof_map()->cell_dofs == second.dof_map()->cell_dofs;
}

template <class Scalar>
std::vector<Scalar> convert_dofs(const Space& source, std::span<const Scalar> values, const Space& target) {
    RITZ_ASSERT(&source.mesh() == &target.mesh() && std::ssize(values) == source.dof_count());
    std::vector<Scalar> result(target.dof_count());
    if (have_same_bases(source, target)) {
        const std::vector<Index>& from = source.dof_map()->cell_dofs;
        const std::vector<Index>& to = target.dof_map()->cell_dofs;
        for (std::size_t use = 0; use < to.size(); ++use)
            if (to[use] != no_index) result[to[use]] = values[from[use]];
        return result;
    }
    const SparseMatrix<double> matrix = interpolation_matrix(target, source);
    const SparsityPattern& pattern = *matrix.pattern;
    for (Index row = 0; row < pattern.row_count; ++row)
        for (Index entry = pattern.row_starts[row]; entry < pattern.row_starts[row + 1]; ++entry)
            result[row] += matrix.values[entry] * values[pattern.columns[entry]];
    return result;
}

template std::vector<double> convert_dofs(const Space&, std::span<const double>, const Space&);
template std::vector<Complex> convert_dofs(const Space&, std::span<const Complex>, const Space&);

} // namespace ritz::legacy
