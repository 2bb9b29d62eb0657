#include "values/fem/fields.hpp"

namespace ritz {

FieldNodes compile_fields(const Call& call, std::size_t first) {
    FieldNodes fields;
    for (const NodePtr& argument : std::span(call.arguments).subspan(first)) {
        const std::vector<NodePtr> items = is_list(*argument) ? argument->operands : std::vector{argument};
        if (items.empty()) compile_error(argument->location, "a field has at least one component");
        for (const NodePtr& item : items) fields.components.push_back(call.compiler.convert(item, type_of<double>()));
        fields.widths.push_back(static_cast<int>(items.size()));
    }
    return fields;
}

NodePtr make_field_call(const Call& call, const Type& result, std::function<Value()> compute) {
    const std::shared_ptr<Node> node = make_action(result, call.location, call.arguments, std::move(compute));
    node->traits.varies = false;
    return node;
}

} // namespace ritz
