#include "forms/script_controls.hpp"

#include "runtime/script_error.hpp"
#include "values/fem/function.hpp"
#include "values/fem/services.hpp"

namespace ritz {
namespace {

template <class T>
bool has_type(const Node& node) {
    return node.type->is_a(type_of<T>());
}

bool are_components_in_turn(const Node& earlier, const Node& later) {
    if (!has_type<Function<double>>(earlier) || !has_type<Function<double>>(later)) return false;
    const auto first = value_of<Function<double>>(earlier);
    const auto second = value_of<Function<double>>(later);
    return first->coefficients == second->coefficients && first->component < second->component;
}

} // namespace

ScriptControls::ScriptControls(Session& session, std::span<const NodePtr> nodes, Integer order) {
    std::optional<std::size_t> of_mesh;
    for (std::size_t number = 0; number < nodes.size(); ++number) {
        const Node& node = *nodes[number];
        if (number > 0 && are_components_in_turn(*nodes[number - 1], node)) continue;
        named_.push_back({node.location, controls_.numbers.size()});
        if (has_type<MeshValue>(node)) {
            add_mesh(session, node, order);
            of_mesh = named_.size() - 1;
        } else {
            controls_.numbers.push_back(numbers_of(node));
        }
    }
    if (of_mesh) named_[*of_mesh].slope = controls_.numbers.size();
    if (!of_mesh && order != 1) fail("`order=` is that of the displacements of a mesh, and no control is a mesh");
}

void ScriptControls::check(const Node& node) {
    if (has_type<Function<double>>(node) || has_type<Array<double>>(node) || has_type<MeshValue>(node)) return;
    if (has_type<double>(node) && node.assignable && !node.traits.varies) return;
    if (has_type<double>(node))
        compile_error(node.location, "a control is a variable, and this is an expression",
                      "take the sensitivity to the variables that it is made of");
    const bool complex = has_type<Complex>(node) || has_type<Function<Complex>>(node) || has_type<Array<Complex>>(node);
    compile_error(node.location, fmt::format("a value of the type `{}` cannot be a control", node.type->name),
                  complex ? "make its real and its imaginary part two real controls"
                          : "a control is a `real`, a `real[int]`, a finite element function or a mesh");
}

NumberSpan ScriptControls::numbers_of(const Node& node) {
    if (has_type<double>(node)) return {as<double>(node).lasting_address(owners_.emplace_back())};
    const std::shared_ptr<Array<double>> array = has_type<Array<double>>(node)
                                                     ? value_of<Array<double>>(node)
                                                     : value_of<Function<double>>(node)->coefficients->values();
    owners_.push_back(array->shared_data());
    return {array->shared_data().get(), array->size(), array->stride()};
}

void ScriptControls::add_mesh(Session& session, const Node& node, Integer order) {
    if (mesh_) throw Error("only one of the controls can be a mesh", "call `sensitivity` once for each");
    mesh_ = value_of<MeshValue>(node);
    const Mesh& mesh = **mesh_;
    if (order < 1 || order > mesh.geometry_order())
        fail("`order=` is 1 for the vertices, or 2 for all the nodes of a curved mesh; it cannot be {} here", order);
    const ElementPtr element = find_element(order == 1 ? "P1" : "P2", mesh.dimension(), mesh.space_dimension());
    controls_.motion = {make_space(workspace(session), mesh_->shared(), std::vector(mesh.space_dimension(), element))};
}

} // namespace ritz
