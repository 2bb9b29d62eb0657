#include "values/mesh/periodic.hpp"

#include "runtime/tracer.hpp"
#include "values/mesh/labels.hpp"

#include <algorithm>

namespace ritz {

std::vector<PeriodicSyntax> compile_periodic(Compiler& compiler, const Node& list, MeshKind kind) {
    const std::size_t coordinate_count = cell_dimension(kind) - 1;
    const auto is_side = [&](const NodePtr& side) {
        return is_list(*side) && side->operands.size() == coordinate_count + 1;
    };
    if (!is_list(list) || list.operands.size() % 2 != 0 ||
        !std::all_of(list.operands.begin(), list.operands.end(), is_side)) {
        constexpr std::string_view examples[] = {"[[1], [2]]", "[[2, y], [4, y]]", "[[2, y, z], [4, y, z]]"};
        compile_error(list.location, "`periodic=` takes pairs of sides, each with a label and the coordinates along it",
                      fmt::format("for example, `periodic={}`", examples[coordinate_count]));
    }
    std::vector<PeriodicSyntax> sides;
    for (const NodePtr& side : list.operands) {
        sides.push_back({compile_label(compiler, side->operands.front())});
        for (const NodePtr& coordinate : std::span(side->operands).subspan(1))
            sides.back().coordinates.push_back(compiler.convert(coordinate, type_of<double>()));
    }
    return sides;
}

std::vector<PeriodicPair> trace_periodic(Tracer& tracer, std::span<const PeriodicSyntax> sides, const Mesh& mesh) {
    const auto trace = [&](const PeriodicSyntax& side) -> PeriodicSide {
        const std::vector<int> labels = label_numbers(std::span(&side.label, 1), mesh, mesh.dimension() - 1);
        if (labels.size() != 1) fail("each periodic side takes one label, not {}", labels.size());
        return {labels.front(), tracer.real(side.coordinates)};
    };
    std::vector<PeriodicPair> pairs;
    for (std::size_t i = 0; i < sides.size(); i += 2) pairs.push_back({trace(sides[i]), trace(sides[i + 1])});
    return pairs;
}

} // namespace ritz
