#include "values/mesh/labels.hpp"

#include "values/arrays/array.hpp"

namespace ritz {
namespace {

void add_named(std::vector<int>& numbers, const std::string& name, const Mesh& mesh, int dimension) {
    const std::size_t earlier = numbers.size();
    std::string known;
    for (const GroupName& group : mesh.data().names) {
        if (group.dimension != dimension) continue;
        if (group.name == name) numbers.push_back(group.number);
        known += fmt::format("{}\"{}\"", known.empty() ? "" : ", ", group.name);
    }
    if (numbers.size() > earlier) return;
    const std::string_view kind = dimension == mesh.dimension() ? "region" : "border";
    throw Error(fmt::format("the mesh has no {} named \"{}\"", kind, name),
                known.empty() ? "names come from the physical groups of a Gmsh file"
                              : fmt::format("its {}s are named {}", kind, known));
}

} // namespace

NodePtr compile_label(Compiler& compiler, const NodePtr& argument) {
    if (argument->type == &type_of<std::string>()) return argument;
    if (argument->type == &type_of<bool>() || argument->traits.varies)
        compiler.session().warn_at(
            argument->location,
            fmt::format("{} is not a label: it is computed once, and its value taken as the number of one",
                        compiler.quote(argument->location)),
            "labels are listed with commas, and `change(Th, flabel=...)` gives a part of the border a label of its "
            "own");
    if (compiler.conversion_cost(*argument, type_of<Integer>())) return compiler.convert(argument, type_of<Integer>());
    if (compiler.conversion_cost(*argument, type_of<Array<Integer>>()))
        return compiler.convert(argument, type_of<Array<Integer>>());
    compile_error(argument->location,
                  fmt::format("{} has the type `{}`, where a label is needed", compiler.quote(argument->location),
                              argument->type->name),
                  "a label is a number, a border, an `int[int]` or the name of a physical group");
}

std::vector<int> label_numbers(std::span<const NodePtr> labels, const Mesh& mesh, int dimension) {
    std::vector<int> numbers;
    for (const NodePtr& label : labels) {
        if (label->type->is_number())
            numbers.push_back(static_cast<int>(value_of<Integer>(*label)));
        else if (label->type == &type_of<std::string>())
            add_named(numbers, *value_of<std::string>(*label), mesh, dimension);
        else
            for (const Integer number : value_of<Array<Integer>>(*label)->to_vector())
                numbers.push_back(static_cast<int>(number));
    }
    return numbers;
}

} // namespace ritz
